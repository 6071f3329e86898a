"""Task builders. Only references to staged files pass through XCom."""

from collections.abc import Sequence
from typing import Any

from airflow.sdk import chain, get_current_context, task

from baliza.orchestration.dags import INPUTS, PRICES


def _step(name: str, *arguments: Any) -> Any:
    from baliza.orchestration import steps

    return steps.run(name, get_current_context(), *arguments)


def report_tasks(report: str, order: Sequence[str | Sequence[str]], schedule: str = "") -> None:
    """Fetch, gate, a task for each stage, gate, publish. Stages listed together run side by side."""
    stages = [stage for step in order for stage in ([step] if isinstance(step, str) else step)]

    @task
    def fetch_inputs() -> None:
        """Fetches what the store lacks for these dates, and takes the files in the inbox."""
        _step("fetch_inputs", report, schedule)

    # A source that fails stops only the prices that need it, so the tasks after it still run.
    @task(trigger_rule="all_done")
    def gate_inputs() -> None:
        """Parses, checks and stores each new file. It turns red if a file is blocked."""
        _step("gate_inputs", report, schedule, stages)

    @task(trigger_rule="all_done")
    def compute(stage: str) -> str:
        return _step("compute_stage", stage)

    @task
    def gate_prices(drafts: list[str]) -> None:
        """Checks the computed prices. It turns red if it withholds any."""
        _step("gate_prices", list(drafts))

    @task(trigger_rule="all_done", outlets=[PRICES])
    def publish() -> None:
        """Stores the gated prices in one transaction, writes the files, and sends the run's alerts."""
        _step("publish", report)

    computed = {stage: compute.override(task_id=f"compute_{stage}")(stage) for stage in stages}
    levels = [computed[step] if isinstance(step, str) else [computed[stage] for stage in step] for step in order]
    chain(fetch_inputs(), gate_inputs(), *levels)
    chain(gate_prices(list(computed.values())), publish())  # type: ignore[arg-type]


def ingest_tasks(source: str) -> None:
    @task
    def fetch() -> None:
        _step("fetch_source", source)

    @task(outlets=[INPUTS])
    def gate() -> None:
        """Parses, checks and stores the new files. It is skipped if there are none."""
        _step("gate_source", source)

    chain(fetch(), gate())


def single_task(name: str, *outlets: Any) -> None:
    @task(task_id=name, outlets=list(outlets))
    def only() -> None:
        _step(name)

    only()
