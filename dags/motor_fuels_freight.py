"""Road freight, on the last publishing day of the week of the third Monday.

It assesses the reports since the last freight day. The daily and weekly DAGs work these rates out themselves if they
need them first, so the three can be backfilled in any order.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("motor_fuels_freight", "motor-fuels", __doc__, "freight", minutes_late=-2):
    report_tasks("motor-fuels", ["freight"], "freight")
