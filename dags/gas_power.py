"""Gas and power prices, at 16:30 Brasília on each publishing day.

A run also keeps the power prices of the closed days since the last one. On Monday it writes the weekly report.

- **Weeks of history:** backfill this DAG. It fetches what it lacks.
- **Years:** trigger it once with From and To.
- **A red `fetch_inputs` or `gate_inputs`** withholds only the prices that need that source. Load a good file, and
  the `restatement` DAG publishes them.
"""

# Airflow reads only files that name both airflow and dag.
from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import report_tasks

with report_dag("gas_power", "gas-power", __doc__):
    report_tasks("gas-power", ["markets", "network", ["equivalents", "spreads"]])
