"""Industrial retail gas tariffs, on the first publishing day from the second Monday of each month.

It prices the `retail-tariffs` tables in force. `baliza run` names the states that have none.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("gas_retail", "gas-power", __doc__, schedule="retail", minutes_late=5):
    tasks = ReportTasks("gas-power", schedule="retail")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    retail = tasks.compute("retail")
    gate_prices = tasks.gate_prices(retail)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, retail, gate_prices)
    chain(gate_prices, publish, sum_up)
