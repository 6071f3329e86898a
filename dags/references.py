"""Public references, on Wednesday at 17:30 Brasília: ANP's and EIA's prices, the import parity gap and the pump ratio.

A run covers the seven days to its Wednesday. Each figure bears its publisher's date, so one that comes out later is
published by the `restatement` DAG when its file arrives.

- **Weeks of history:** backfill this DAG. It fetches what it lacks.
- **Years:** trigger it once with From and To.
- **CEPEA and EPA** offer no file to fetch. Drop their downloads in the inbox folders `cepea` and `epa-rin`.
"""

from airflow.sdk import chain

from baliza.orchestration.dags import report_dag
from baliza.orchestration.tasks import ReportTasks

with report_dag("references", "references", __doc__):
    tasks = ReportTasks("references")

    check_dates = tasks.check_dates()
    fetch_inputs = tasks.fetch_inputs()
    earlier_years = tasks.earlier_years()
    gate_inputs = tasks.gate_inputs()
    figures = tasks.compute("figures")
    comparisons = tasks.compute("comparisons")
    gate_prices = tasks.gate_prices(figures, comparisons)
    publish = tasks.publish()
    sum_up = tasks.sum_up()

    chain(check_dates, fetch_inputs, earlier_years, gate_inputs)
    chain(gate_inputs, figures, comparisons, gate_prices)
    chain(gate_prices, publish, sum_up)
