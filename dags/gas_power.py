"""Gas and power prices, at 16:30 Brasília on each publishing day.

A run also keeps the power prices of the closed days since the last one. On Monday it writes the weekly report.

- **Weeks of history:** backfill this DAG. It fetches what it lacks.
- **Years:** trigger it once with From and To. Each earlier year is a task under `run_chunk`.
- **A red `fetch_inputs` or `gate_inputs`** withholds only the prices that need that source. Load a good file, and
  the `restatement` DAG publishes them.
- **A red run** has published all it could. Its note says what was stopped, and why.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("gas_power", "gas-power", __doc__):
    tasks = ReportTasks("gas-power")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    markets = tasks.compute("markets")
    network = tasks.compute("network")
    equivalents = tasks.compute("equivalents")
    spreads = tasks.compute("spreads")
    gate_prices = tasks.gate_prices(markets, network, equivalents, spreads)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, markets, network, [equivalents, spreads], gate_prices)
    chain(gate_prices, publish, sum_up)
