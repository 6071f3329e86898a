"""Americas biofuels, on US business days, after the cut-offs in Houston and Brasília.

Brazilian waterborne prices of a US holiday go out with the next run. The `restatement` DAG then brings the US prices
in the motor fuels report up to date.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("biofuels", "biofuels", __doc__):
    report_tasks("biofuels", ["assessments", "calculated"])
