"""The tasks of a report's DAG. Only dates, counts and the paths of drafts pass through XCom.

A task imports its step when it runs, so that parsing a DAG file stays light.
"""

from airflow.sdk import Asset, task

from baliza.kinds import DESK_TABLES, fed_by
from baliza.orchestration.assets import PRICES, report_asset, source_asset
from baliza.orchestration.dags import Task, catalog, linked, this_run
from baliza.orchestration.links import QUALITY_PAGE, TODAY_PAGE
from baliza.orchestration.report_jobs import JOBS, Job
from baliza.pricing.plan import plan_of


def _inputs_of(report: str) -> list[Asset]:
    plan = plan_of(catalog())
    tables = [kind for kind in DESK_TABLES if any(each.report == report for each in fed_by(plan, kind))]
    return [source_asset(kind) for kind in (*catalog().report(report).sources, *tables)]


class ReportTasks:
    """Makes a report's tasks, on the report's own schedule unless another is named."""

    def __init__(self, report: str, schedule: str = "") -> None:
        self._report = report
        self._schedule = schedule
        self._stages: list[str] = []  # complete once the DAG file is read, which is before any task runs
        self._check_dates: Task = None

    def _job(self) -> Job:
        return Job(self._report, self._schedule, tuple(self._stages))

    def check_dates(self) -> Task:
        """Returns the run's first task. `fetch_inputs` and `earlier_years` put it before their own."""

        @task
        def check_dates() -> None:
            """Refuses wrong dates, and keys that the DAG does not take. If it is red, no other task runs."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.check_dates(run, self._job())

        if self._check_dates is None:
            # Airflow runs nothing after a setup task that failed, not even a task whose rule is `all_done`.
            self._check_dates = check_dates().as_setup()
            JOBS[self._check_dates.operator.dag_id] = self._job
        return self._check_dates

    def earlier_years(self) -> Task:
        """Makes `plan_chunks` and `run_chunk`, and returns the latter. They do nothing in a run of a year or less."""

        @task
        def plan_chunks() -> list[dict[str, str]]:
            """Cuts a range into years, and lists all but the last."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                return report_steps.plan_chunks(run, self._job())

        # The years run one at a time, so a range holds one slot, and gives it up between years.
        @task(
            trigger_rule="all_done",
            max_active_tis_per_dagrun=1,
            map_index_template="{{ task.op_kwargs.first }} to {{ task.op_kwargs.last }}",  # not shown
        )
        def run_chunk(first: str, last: str) -> None:
            """Fetches, gates, computes and publishes one year. After a crash, only this year is done again."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.run_chunk(run, self._job(), first, last)

        return run_chunk.expand_kwargs(self.check_dates() >> plan_chunks())

    def fetch_inputs(self) -> Task:
        @task
        def fetch_inputs() -> None:
            """Fetches what the store lacks for these dates, and takes the files in the inbox."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.fetch_inputs(run, self._job())

        return self.check_dates() >> linked(fetch_inputs(), QUALITY_PAGE)

    def gate_inputs(self) -> Task:
        # A source that fails stops only the prices that need it, so the tasks after it still run.
        @task(trigger_rule="all_done", inlets=_inputs_of(self._report))
        def gate_inputs() -> None:
            """Parses, checks and stores each new file. It turns red if a file is blocked."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.gate_inputs(run, self._job())

        return linked(gate_inputs(), QUALITY_PAGE)

    def compute(self, stage: str) -> Task:
        @task(task_id=f"compute_{stage}", trigger_rule="all_done")
        def compute(stage: str) -> str:
            """Works out one stage's prices as a draft. Nothing is stored yet."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                return report_steps.compute_stage(run, self._job(), stage)

        self._stages.append(stage)
        return linked(compute(stage), TODAY_PAGE)

    def gate_prices(self, *computed: Task) -> Task:
        """Makes the task that checks the drafts of `computed`, which must be all of the DAG's compute tasks."""

        @task
        def gate_prices(drafts: list[str]) -> None:
            """Checks the computed prices. It turns red if it withholds any."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.gate_prices(run, self._job(), list(drafts))

        return linked(gate_prices(list(computed)), QUALITY_PAGE)

    def publish(self) -> Task:
        @task(trigger_rule="all_done", outlets=[PRICES, report_asset(self._report)])
        def publish() -> None:
            """Stores the gated prices in one transaction, writes the files, and sends the run's alerts."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.publish(run, self._job())

        return linked(publish(), TODAY_PAGE)

    def sum_up(self) -> Task:
        @task(trigger_rule="all_done")
        def sum_up() -> None:
            """Writes the run's note. It turns red if a gate, a quarantine or an input's age stopped any price."""
            from baliza.orchestration.steps import report_steps

            with this_run() as run:
                report_steps.sum_up(run, self._job())

        return linked(sum_up(), TODAY_PAGE)
