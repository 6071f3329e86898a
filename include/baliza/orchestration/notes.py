"""A listener that copies a run's summary into its note. Airflow lets no task write a note, so the scheduler does."""

from typing import Any

from airflow.listeners import hookimpl

NOTE_KEY = "baliza_note"
_HEADING = "**Baliza:** "
_LONGEST = 1000  # characters in Airflow's column for a note


def _write_note(dag_run: Any) -> None:
    from airflow.models.xcom import XComModel
    from sqlalchemy import select
    from sqlalchemy.orm import object_session

    session = object_session(dag_run)
    if session is None:
        return
    query = select(XComModel.value).where(XComModel.dag_run_id == dag_run.id, XComModel.key == NOTE_KEY)
    if summary := session.scalar(query.limit(1)):
        # Keep what a person wrote in the note, and replace the summary of an earlier try.
        by_hand, _, _ = (dag_run.note or "").partition(_HEADING)
        dag_run.note = f"{by_hand.strip()}\n\n{_HEADING}{summary}".strip()[:_LONGEST]


@hookimpl
def on_dag_run_success(dag_run: Any, msg: str) -> None:
    _write_note(dag_run)


@hookimpl
def on_dag_run_failed(dag_run: Any, msg: str) -> None:
    _write_note(dag_run)
