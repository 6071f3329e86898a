"""Weekly and two-weekly motor fuel assessments, on Friday or the last publishing day before it.

Freight comes first, then any daily price of the week that is not yet out, then the weekly markets.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("motor_fuels_weekly", "motor-fuels", __doc__, "weekly", minutes_late=5):
    report_tasks("motor-fuels", ["freight", "daily", "weekly"], "weekly")
