"""Latin markets: crudes and parity prices on US business days, and the weekly report on Friday.

Its inputs are the `quotes` of the desk. Quotes that arrive after the run restate the day.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("latin", "latin", __doc__):
    tasks = ReportTasks("latin")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    benchmarks = tasks.compute("benchmarks")
    parity = tasks.compute("parity")
    gate_prices = tasks.gate_prices(benchmarks, parity)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, benchmarks, parity, gate_prices)
    chain(gate_prices, publish, sum_up)
