"""Weekly and two-weekly motor fuel assessments, on Friday or the last publishing day before it.

Freight comes first, then any daily price of the week that is not yet out, then the weekly markets.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("motor_fuels_weekly", "motor-fuels", __doc__, schedule="weekly", minutes_late=5):
    tasks = ReportTasks("motor-fuels", schedule="weekly")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    freight = tasks.compute("freight")
    daily = tasks.compute("daily")
    weekly = tasks.compute("weekly")
    gate_prices = tasks.gate_prices(freight, daily, weekly)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, freight, daily, weekly, gate_prices)
    chain(gate_prices, publish, sum_up)
