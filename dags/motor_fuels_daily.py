"""Daily motor fuel assessments and posted prices, after the 17:15 cut-off in Brasília.

Deals dropped in the inbox before the run are taken in. A published assessment changes only by a correction, so
**load all deals before you backfill**. Prices held for sign-off wait under Review on the desk.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("motor_fuels_daily", "motor-fuels", __doc__):
    report_tasks("motor-fuels", ["freight", "daily"])
