"""Daily motor fuel assessments and posted prices, after the 17:15 cut-off in Brasília.

Deals dropped in the inbox before the run are taken in. A published assessment changes only by a correction, so
**load all deals before you backfill**. Prices held for sign-off wait under Review on the desk.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("motor_fuels_daily", "motor-fuels", __doc__):
    tasks = ReportTasks("motor-fuels")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    freight = tasks.compute("freight")
    daily = tasks.compute("daily")
    gate_prices = tasks.gate_prices(freight, daily)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, freight, daily, gate_prices)
    chain(gate_prices, publish, sum_up)
