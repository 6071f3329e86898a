"""The tasks that DAG files put in order. Only the paths of drafts pass through XCom.

A task imports its step when it runs, so that parsing a DAG file stays light.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from airflow.sdk import Asset, chain, get_current_context, task

from baliza.orchestration.dags import INPUTS, PRICES

if TYPE_CHECKING:
    from baliza.orchestration.task_run import TaskRun

Task = Any  # Airflow types a decorated task as what its function returns


def _this_run() -> "TaskRun":
    from baliza.orchestration.task_run import TaskRun

    return TaskRun(get_current_context())


class ReportTasks:
    """Makes a report's tasks, on the report's own schedule unless another is named."""

    def __init__(self, report: str, schedule: str = "") -> None:
        self._report = report
        self._schedule = schedule
        self._stages: list[str] = []  # complete once the DAG file is read, which is before any task runs

    def fetch_inputs(self) -> Task:
        @task
        def fetch_inputs() -> None:
            """Fetches what the store lacks for these dates, and takes the files in the inbox."""
            from baliza.orchestration import report_steps

            report_steps.fetch_inputs(_this_run(), self._report, self._schedule)

        return fetch_inputs()

    def gate_inputs(self) -> Task:
        # A source that fails stops only the prices that need it, so the tasks after it still run.
        @task(trigger_rule="all_done")
        def gate_inputs() -> None:
            """Parses, checks and stores each new file. It turns red if a file is blocked."""
            from baliza.orchestration import report_steps

            report_steps.gate_inputs(_this_run(), self._report, self._schedule, self._stages)

        return gate_inputs()

    def compute(self, stage: str) -> Task:
        @task(task_id=f"compute_{stage}", trigger_rule="all_done")
        def compute(stage: str) -> str:
            """Works out one stage's prices as a draft. Nothing is stored yet."""
            from baliza.orchestration import report_steps

            return report_steps.compute_stage(_this_run(), stage)

        self._stages.append(stage)
        return compute(stage)

    def gate_prices(self, *computed: Task) -> Task:
        """Takes every compute task of the DAG, and runs after them."""

        @task
        def gate_prices(drafts: list[str]) -> None:
            """Checks the computed prices. It turns red if it withholds any."""
            from baliza.orchestration import report_steps

            report_steps.gate_prices(_this_run(), list(drafts))

        return gate_prices(list(computed))

    def publish(self) -> Task:
        @task(trigger_rule="all_done", outlets=[PRICES])
        def publish() -> None:
            """Stores the gated prices in one transaction, writes the files, and sends the run's alerts."""
            from baliza.orchestration import report_steps

            report_steps.publish(_this_run(), self._report)

        return publish()


def fetch_source(source: str) -> Task:
    @task
    def fetch() -> None:
        """Downloads and archives the source's files."""
        from baliza.orchestration import ingest_steps

        ingest_steps.fetch_source(_this_run(), source)

    return fetch()


def gate_source(source: str) -> Task:
    @task(outlets=[INPUTS])
    def gate() -> None:
        """Parses, checks and stores the new files. It is skipped if there are none."""
        from baliza.orchestration import ingest_steps

        ingest_steps.gate_source(_this_run(), source)

    return gate()


@task(outlets=[INPUTS])
def take_inbox() -> None:
    """Archives, checks and stores the files in the inbox. It is skipped if there are none."""
    from baliza.orchestration import ingest_steps

    ingest_steps.take_inbox(_this_run())


@task
def restate() -> None:
    """Works out again the published days whose inputs have changed."""
    from baliza.orchestration import upkeep_steps

    upkeep_steps.restate(_this_run())


@task
def watch() -> None:
    """Alerts on stale sources and missed publications."""
    from baliza.orchestration import upkeep_steps

    upkeep_steps.watch(_this_run())


# Shorthands that make all of a DAG's tasks in one call. Users' copies of DAG files import them.


def report_tasks(report: str, order: Sequence[str | Sequence[str]], schedule: str = "") -> None:
    """Fetch, gate, a task for each stage, gate, publish. Stages listed together run side by side."""
    tasks = ReportTasks(report, schedule)
    computed = []
    levels = []
    for level in order:
        if isinstance(level, str):
            alone = tasks.compute(level)
            computed.append(alone)
            levels.append(alone)
        else:
            side_by_side = [tasks.compute(stage) for stage in level]
            computed.extend(side_by_side)
            levels.append(side_by_side)
    chain(tasks.fetch_inputs(), tasks.gate_inputs(), *levels)
    chain(tasks.gate_prices(*computed), tasks.publish())


def ingest_tasks(source: str) -> None:
    """Fetch, then gate."""
    chain(fetch_source(source), gate_source(source))


def single_task(name: str, *outlets: Asset) -> None:
    """The one task of an upkeep DAG, by its id."""
    upkeep = {"take_inbox": take_inbox, "restate": restate, "watch": watch}
    upkeep[name].override(outlets=list(outlets))()
