"""A listener that writes a run's note from what its tasks left, since Airflow lets no task write one."""

from collections import defaultdict
from typing import Any, NamedTuple

from airflow.listeners import hookimpl

from baliza.errors import BalizaError
from baliza.messages import Reason
from baliza.settings import Settings
from baliza.translation import Renderer

NOTE_KEY = "baliza_note"  # the XCom with a whole run's summary
CAUSE_KEY = "baliza_cause"  # the XCom that says why one task is red
_HEADING = "**Baliza:** "
_LONGEST = 1000  # characters in Airflow's column for a note
_NO_CAUSE = Reason("note-task-left-no-cause", "it failed, timed out or was stopped, and left no cause. See its log.")


class EndedTask(NamedTuple):
    """A task that ran to its end, with the texts that it left, by their XCom keys."""

    task_id: str
    is_red: bool
    left: dict[str, str]


def _no_cause() -> str:
    try:
        return Renderer(Settings().language).render(_NO_CAUSE())
    except BalizaError:  # the setting is wrong, which may be why the task is red
        return str(_NO_CAUSE())


def note_of(tasks: list[EndedTask]) -> str:
    """Returns the run's summary if it has one, since that gives the causes too. Else gives each cause once."""
    for task in tasks:
        if NOTE_KEY in task.left:
            return task.left[NOTE_KEY]
    names_by_cause: dict[str, list[str]] = defaultdict(list)
    for task in tasks:
        if task.is_red:
            names_by_cause[task.left.get(CAUSE_KEY) or _no_cause()].append(f"`{task.task_id}`")
    return "\n\n".join(f"{', '.join(dict.fromkeys(names))}: {cause}" for cause, names in names_by_cause.items())


def _ended_tasks(dag_run: Any, session: Any) -> list[EndedTask]:
    """Lists the tasks in the order that they ended. A cleared task that did not run again still has its old XComs."""
    from airflow.models.xcom import XComModel
    from sqlalchemy import select

    query = select(XComModel.task_id, XComModel.map_index, XComModel.key, XComModel.value)
    query = query.where(XComModel.dag_run_id == dag_run.id, XComModel.key.in_([NOTE_KEY, CAUSE_KEY]))
    left: dict[tuple[str, int], dict[str, str]] = defaultdict(dict)
    for task_id, map_index, key, value in session.execute(query):
        left[task_id, map_index][key] = value
    ended = dag_run.get_task_instances(state=["success", "failed"], session=session)
    return [
        EndedTask(each.task_id, is_red=each.state == "failed", left=left[each.task_id, each.map_index])
        for each in sorted(ended, key=lambda each: each.end_date or dag_run.run_after)
    ]


def _fitted(note: str) -> str:
    return note if len(note) <= _LONGEST else f"{note[: _LONGEST - 1]}…"


def _write_note(dag_run: Any) -> None:
    from sqlalchemy.orm import object_session

    session = object_session(dag_run)
    # Airflow calls a listener for the runs of every DAG, and a user's own DAG keeps its own notes.
    if session is None or "baliza" not in {tag.name for tag in dag_run.dag_model.tags}:
        return
    # Keep what a person wrote in the note, and replace what an earlier try left.
    by_hand, earlier, _ = (dag_run.note or "").partition(_HEADING)
    if text := note_of(_ended_tasks(dag_run, session)):
        dag_run.note = _fitted(f"{by_hand.strip()}\n\n{_HEADING}{text}".strip())
    elif earlier:
        dag_run.note = by_hand.strip()


@hookimpl
def on_dag_run_success(dag_run: Any, msg: str) -> None:
    _write_note(dag_run)


@hookimpl
def on_dag_run_failed(dag_run: Any, msg: str) -> None:
    _write_note(dag_run)
