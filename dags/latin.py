"""Latin markets: crudes and parity prices on US business days, and the weekly report on Friday.

Its inputs are the `quotes` of the desk. Quotes that arrive after the run restate the day.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("latin", "latin", __doc__):
    report_tasks("latin", ["benchmarks", "parity"])
