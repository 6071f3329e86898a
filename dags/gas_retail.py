"""Industrial retail gas tariffs, on the first publishing day from the second Monday of each month.

It prices the `retail-tariffs` tables in force. The log of `publish` names the states that have none.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("gas_retail", "gas-power", __doc__, "retail", minutes_late=5):
    report_tasks("gas-power", ["retail"], "retail")
