"""Reads long runs of prices a column at a time, which costs far less than an object for each row."""

from datetime import date, datetime
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Select, Text, bindparam, cast, func, select

from baliza.records.line import Line
from baliza.store.database import Database
from baliza.store.prices import Selection, series_names, visible
from baliza.store.tables import line, price, write

_BETWEEN_CELLS = "\n"
_BETWEEN_COLUMNS = "\t"  # no stored cell can hold either
_WITHDRAWN = ""  # the value of a row that takes a price back


class LineHistory(NamedTuple):
    """A line's current prices in order of date. `cells` has each column as text, with ISO dates under `day`."""

    line: Line
    cells: dict[str, list[str]]


@cache
def _query(columns: tuple[str, ...], *, is_one_series: bool, is_as_of: bool, for_viewers: bool) -> Select[Any]:
    """Selects one row for each line, with all its versions joined into one text, in the same order in each column."""
    whole: ColumnElement[str] = func.aggregate_strings(cast(price.c.id, Text), _BETWEEN_CELLS)
    for name in columns:
        cell = price.c[name]
        text = func.coalesce(cast(cell, Text), _WITHDRAWN) if cell.nullable else cast(cell, Text)
        # Older SQLite joins a lone empty text into NULL.
        whole = whole + _BETWEEN_COLUMNS + func.coalesce(func.aggregate_strings(text, _BETWEEN_CELLS), "")
    known = select(write.c.id).where(write.c.known_at <= bindparam("as_of")).order_by(write.c.known_at.desc())
    versions = select(whole).where(
        price.c.line_id == line.c.id,
        visible(for_viewers),
        price.c.day.between(bindparam("first"), bindparam("last")),
        price.c.entry_id <= (known.limit(1).scalar_subquery() if is_as_of else bindparam("seen")),
    )
    query = select(*(line.c[name] for name in Line._fields), versions.scalar_subquery())
    if is_one_series:
        return query.where(line.c.series == bindparam("series"))
    return query.where(line.c.series.in_(bindparam("series", expanding=True)))


def _picked(column: list[str], positions: list[int]) -> list[str]:
    if len(positions) < 2:  # `itemgetter` is twice as quick, but gives a tuple only for two or more
        return [column[position] for position in positions]
    return list(itemgetter(*positions)(column))


def _standing(whole: str, columns: tuple[str, ...]) -> dict[str, list[str]]:
    """Splits a line's text into columns, and keeps each day's last version, unless that withdraws the price."""
    joined_ids, *texts = whole.split(_BETWEEN_COLUMNS)
    cells = {name: text.split(_BETWEEN_CELLS) for name, text in zip(columns, texts, strict=True)}
    values = cells["value"]
    ids = np.fromstring(joined_ids, dtype=np.int64, sep=_BETWEEN_CELLS)
    dates = np.array(cells["day"], dtype="datetime64[D]")
    order = np.lexsort((ids, dates))
    is_last_of_its_day = np.append(np.diff(dates[order]).astype(bool), True)
    kept = order[is_last_of_its_day].tolist()
    if _WITHDRAWN in values:
        kept = [position for position in kept if values[position] != _WITHDRAWN]
    return {name: _picked(column, kept) for name, column in cells.items()}


def histories(
    database: Database, selection: Selection, *extra: str, as_of: datetime | None = None
) -> list[LineHistory]:
    """Returns every line of the selected series, in order, even one with no price in the range.

    Each has `day`, `value` and the `extra` columns. Only the selection's series, range and `seen` are used.
    `as_of` replaces `seen`, and saves the query that would find that write.
    """
    columns = ("day", "value", *extra)
    is_one_series = selection.is_one_series and selection.takes(selection.pattern)
    parameters = {
        "series": selection.pattern if is_one_series else list(filter(selection.takes, series_names(database))),
        "first": selection.first or date.min,
        "last": selection.last or date.max,
        "seen": selection.seen,
        "as_of": as_of,
    }
    query = _query(
        columns, is_one_series=is_one_series, is_as_of=as_of is not None, for_viewers=database.is_for_viewers
    )
    found = []
    for *names, whole in database.rows(query, parameters):
        cells = _standing(whole, columns) if whole else {name: [] for name in columns}
        found.append(LineHistory(Line(*names), cells))
    return sorted(found, key=lambda history: history.line)
