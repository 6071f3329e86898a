"""Tells damage from a change of engine. A run's feed file is a second record of what it published."""

import csv
import io
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.engine import engine_name, engine_version
from baliza.publish.audience import is_for_editors
from baliza.records.line import Line
from baliza.runs.outputs import feed_name
from baliza.store import runs
from baliza.store.prices import COLUMNS, Price
from baliza.workspace import Workspace


class Cells(NamedTuple):
    """One version of a price, as a feed has it."""

    value: str
    status: str
    method: str
    flags: str

    @classmethod
    def of(cls, value: Decimal | None, status: str, method: str, flags: str) -> "Cells":
        return cls("" if value is None else format(value, "f"), status, method, flags)


Feed = dict[tuple[str, Line], Cells]


def feed_of(workspace: Workspace, run: runs.Run) -> Feed | None:
    """None if the run's feed file is no longer there, or is no feed."""
    path = f"{run.scope.report}/feed/{feed_name(run.feed_day, run.write_id)}"
    if not workspace.output.exists(path):
        return None
    reader = csv.DictReader(io.StringIO(workspace.output.read(path).decode("utf-8-sig", errors="replace")))
    if not set(COLUMNS) <= set(reader.fieldnames or ()):
        return None
    return {
        (row["date"], Line(*(row[name] for name in Line._fields))): Cells(*(row[name] for name in Cells._fields))
        for row in reader
    }


def is_as_fed(workspace: Workspace, feed: Feed | None, day: date, line: Line, stored: Cells | None) -> bool:
    """Whether the store still has what the run's feed gave out. True where there is no feed to tell."""
    if feed is None:
        return True
    fed = feed.get((day.isoformat(), line))
    return fed == stored or (fed is None and is_for_editors(workspace.plan, line.series))


def replay_note(workspace: Workspace, run: runs.Run, row: Price, replayed: Decimal | None) -> str:
    """Why a replay differs from the stored price, with both figures. '' if it does not."""
    if replayed == row.value:
        return ""
    again = "nothing" if replayed is None else format(replayed, "f")
    stored = Cells.of(row.value, row.status, row.method, row.flags)
    if run.scope.engine == engine_version() or not is_as_fed(
        workspace, feed_of(workspace, run), row.date, row.line, stored
    ):
        return (
            f"THE REPLAY DIFFERS: the store has {stored.value}, and the replay gives {again}. The store may be damaged."
        )
    engine = engine_name(run.scope.engine)
    return f"An older engine ({engine}) published {stored.value}, which stands. Today's engine gives {again}."
