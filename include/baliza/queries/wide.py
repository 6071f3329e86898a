"""The wide layout: a row for each date, a column for each line, and the flags in a last column."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, TypeVar

from baliza.records.line import Line
from baliza.store.database import Database
from baliza.store.histories import History, histories
from baliza.store.prices import Selection

T = TypeVar("T")


class Wide(NamedTuple):
    days: list[str]
    columns: dict[str, Sequence[Decimal | None]]
    flags: list[str]
    series: list[str]


def _heading(line: Line, has_several_units: bool) -> str:
    parts = [line.series, line.period]
    if line.field != "value":
        parts.append(line.field)
    if has_several_units:
        parts.append(line.unit)
    return " ".join(filter(None, parts))


def _by_heading(found: Sequence[History]) -> dict[str, History]:
    """Units count over the whole store, so that a heading does not change with the dates asked for."""
    units = defaultdict(set)
    for history in found:
        units[history.line.series].add(history.line.unit)
    return {_heading(each.line, len(units[each.line.series]) > 1): each for each in found if each.cells["day"]}


def _all_days(found: Sequence[History]) -> list[str]:
    longest: list[str] = max((history.cells["day"] for history in found), key=len, default=[])
    if all(history.cells["day"] == longest for history in found):
        return longest
    return sorted({day for history in found for day in history.cells["day"]})


def _on_days(history: History, cells: list[T], days: list[str]) -> Sequence[T | None]:
    """None on a day with no price."""
    if len(history.cells["day"]) == len(days):
        return cells
    by_day = dict(zip(history.cells["day"], cells, strict=True))
    return list(map(by_day.get, days))


def _flags_text(headings: Sequence[str], flags: Sequence[str | None]) -> str:
    """A flag that every value of the row bears stands alone. Any other names its columns."""
    priced = {heading: text for heading, text in zip(headings, flags, strict=True) if text is not None}
    bearers = defaultdict(list)
    for heading, text in priced.items():
        for flag in filter(None, text.split(";")):
            bearers[flag].append(heading)
    parts = [
        flag if len(names) == len(priced) else f"{flag} ({', '.join(names)})" for flag, names in sorted(bearers.items())
    ]
    return ";".join(parts)


def _flags_column(by_heading: dict[str, History], days: list[str]) -> list[str]:
    if len(by_heading) == 1:
        (history,) = by_heading.values()
        return history.cells["flags"]
    rows = list(zip(*(_on_days(each, each.cells["flags"], days) for each in by_heading.values()), strict=True))
    texts = {flags: _flags_text(list(by_heading), flags) for flags in set(rows)}
    return [texts[flags] for flags in rows]


def wide(database: Database, selection: Selection, as_of: datetime | None = None) -> Wide:
    by_heading = _by_heading(histories(database, selection, "flags", as_of=as_of))
    days = _all_days(list(by_heading.values()))
    return Wide(
        days=days,
        columns={
            heading: _on_days(each, list(map(Decimal, each.cells["value"])), days)
            for heading, each in by_heading.items()
        },
        flags=_flags_column(by_heading, days),
        series=sorted({history.line.series for history in by_heading.values()}),
    )
