"""Americas biofuels, on US business days, after the cut-offs in Houston and Brasília.

Brazilian waterborne prices of a US holiday go out with the next run. The `restatement` DAG then brings the US prices
in the motor fuels report up to date.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("biofuels", "biofuels", __doc__):
    tasks = ReportTasks("biofuels")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    assessments = tasks.compute("assessments")
    calculated = tasks.compute("calculated")
    gate_prices = tasks.gate_prices(assessments, calculated)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, assessments, calculated, gate_prices)
    chain(gate_prices, publish, sum_up)
