"""What every DAG has in common. Parsing imports nothing heavy: tasks import their steps when they run."""

from contextlib import AbstractContextManager
from datetime import UTC, datetime, time, timedelta
from typing import TYPE_CHECKING, Any

from airflow.sdk import DAG, Param, get_current_context

from baliza.catalog.model import Catalog
from baliza.orchestration.assets import INPUTS as INPUTS
from baliza.orchestration.assets import PRICES as PRICES
from baliza.orchestration.links import link
from baliza.orchestration.parse_catalog import last_good_catalog
from baliza.orchestration.priorities import weight_rule
from baliza.orchestration.timetables import PublishingDays
from baliza.settings import Settings

if TYPE_CHECKING:
    from baliza.orchestration.steps.task_run import TaskRun

Task = Any  # Airflow types a decorated task as what its function returns
_DATED_RUNS_AT_ONCE = 16  # a range of years must not keep the day's run from starting


def catalog() -> Catalog:
    """Returns the catalog, with the desk's last good overrides."""
    return last_good_catalog()


def this_run() -> AbstractContextManager["TaskRun"]:
    """Opens the running task's `TaskRun`, as in `with this_run() as run`."""
    from baliza.orchestration.steps.task_run import running

    return running(get_current_context())


def linked(made: Task, page: str) -> Task:
    """Gives a task a button that opens a page of the desk, and returns the task."""
    link(made.operator, page)
    return made


def _on_failure(context: Any) -> None:
    from baliza.orchestration.steps.failures import alert_failure

    alert_failure(context)


def _date_param(title: str, description: str) -> Param:
    return Param(None, type=["null", "string"], format="date", title=title, description=description)


def baliza_dag(dag_id: str, schedule: Any, doc: str | None, *tags: str, dated: bool = True) -> DAG:
    """Makes a DAG with Baliza's retries and failure alert. A dated DAG has From and To in its form."""
    summary, _, _ = (doc or "").strip().partition("\n")
    params = {  # not shown: like a DAG's notes, its form is in English
        "from": _date_param(
            "From", "First date of a range, done in this one run. Leave empty for the run's own day, and in a backfill."
        ),
        "to": _date_param("To", "Last date of the range. Default: the run's own day."),
    }
    return DAG(
        dag_id,
        schedule=schedule,
        start_date=datetime(2000, 1, 1, tzinfo=UTC),
        catchup=False,
        max_active_runs=_DATED_RUNS_AT_ONCE if dated else 1,
        description=summary,
        doc_md=doc,
        tags={"baliza", *tags},
        params=params if dated else None,
        default_args={
            "owner": "baliza",
            "retries": 2,
            "retry_delay": timedelta(seconds=Settings().number("TASK_RETRY_SECONDS", 60)),
            "execution_timeout": timedelta(hours=2),
            "on_failure_callback": _on_failure,
            "weight_rule": weight_rule(),
        },
    )


def report_dag(dag_id: str, report: str, doc: str | None, schedule: str = "", minutes_late: int = 0) -> DAG:
    """Makes a report's DAG, by default on the report's days and time. A report that is switched off has no schedule."""
    entry = catalog().report(report)
    days = catalog().schedules[schedule or entry.schedule]
    minute_of_day = (entry.due.hour * 60 + entry.due.minute + minutes_late) % (24 * 60)
    hour, minute = divmod(minute_of_day, 60)
    timetable = PublishingDays(days, time(hour, minute), entry.zone)
    return baliza_dag(dag_id, timetable if entry.enabled else None, doc, "report", report)
