"""Road freight, on the last publishing day of the week of the third Monday.

It assesses the reports since the last freight day. The daily and weekly DAGs work these rates out themselves if they
need them first, so the three can be backfilled in any order.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("motor_fuels_freight", "motor-fuels", __doc__, schedule="freight", minutes_late=-2):
    tasks = ReportTasks("motor-fuels", schedule="freight")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    freight = tasks.compute("freight")
    gate_prices = tasks.gate_prices(freight)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, freight, gate_prices)
    chain(gate_prices, publish, sum_up)
