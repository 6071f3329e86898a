"""What a source or a report has gained in the store since its last asset event, whoever wrote it."""

from collections import Counter
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import func, select

from baliza.operations import checkpoints
from baliza.records.fact import ALWAYS
from baliza.store import runs
from baliza.store.tables import gate_result, price, run, write
from baliza.workspace import Workspace


class Announcement(NamedTuple):
    """What one asset event tells of."""

    kind: str  # the kind of the writes
    last_write: int
    figures: dict[str, Any]  # dates and counts alone: anyone who can see Airflow reads them


def _checkpoint_name(kind: str) -> str:
    return f"announced.{kind.replace(':', '.')}"


def _announced(workspace: Workspace, kind: str) -> int:
    return checkpoints.read(workspace, _checkpoint_name(kind), int) or 0


def note_announced(workspace: Workspace, announcements: list[Announcement]) -> None:
    for each in announcements:
        checkpoints.write(workspace, _checkpoint_name(each.kind), each.last_write)


def kinds_written_after(workspace: Workspace, write_id: int) -> set[str]:
    return {row.kind for row in workspace.database.rows(select(write.c.kind).distinct().where(write.c.id > write_id))}


def _dates(writes: list[Any]) -> dict[str, str | None]:
    """Returns the first and last day of some writes. Both are None for a table with no dates, such as routes."""
    days: list[date] = [day for row in writes for day in (row.first_day, row.last_day) if day != ALWAYS]
    return {"first": str(min(days)) if days else None, "last": str(max(days)) if days else None}


def of_source(workspace: Workspace, kind: str) -> Announcement | None:
    database = workspace.database
    after = _announced(workspace, kind)
    writes = list(runs.writes_after(database, after, [kind]))
    if not writes:
        return None
    last_write = writes[-1].id
    files = select(write.c.file_id).where(
        write.c.kind == kind, write.c.id.between(after + 1, last_write), write.c.first_day.is_not(None)
    )
    rows_of_files = select(func.max(gate_result.c.row_count)).where(gate_result.c.file_id.in_(files))
    counts = [count for (count,) in database.rows(rows_of_files.group_by(gate_result.c.file_id))]
    return Announcement(kind, last_write, {"source": kind, **_dates(writes), "files": len(counts), "rows": sum(counts)})


def of_report(workspace: Workspace, report: str) -> Announcement | None:
    """Counts the prices published since the report's last event. A run that changed or published none is ignored."""
    database = workspace.database
    kind = runs.publication_kind(report)
    batches = database.rows(
        select(run.c.entry_id, run.c.first_price, run.c.prices)
        .where(run.c.report == report, run.c.entry_id > _announced(workspace, kind), run.c.prices > 0)
        .order_by(run.c.entry_id)
    )
    if not batches:
        return None
    counts = Counter({"new": 0, "restated": 0, "corrected": 0, "withdrawn": 0})
    spans = []
    for batch in batches:
        span = (func.min(price.c.day).label("first_day"), func.max(price.c.day).label("last_day"))
        query = select(price.c.status, func.count().label("prices"), *span).group_by(price.c.status)
        for row in database.rows(
            query.where(price.c.id.between(batch.first_price, batch.first_price + batch.prices - 1))
        ):
            counts[row.status] += row.prices
            spans.append(row)
    return Announcement(kind, batches[-1].entry_id, {"report": report, **_dates(spans), **counts})
