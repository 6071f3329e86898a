"""Reads long runs of prices a column at a time, which costs far less than an object for each row."""

from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Select, Text, and_, bindparam, cast, func, select

from baliza.records.line import Line
from baliza.store.database import Database
from baliza.store.prices import Selection, series_names
from baliza.store.tables import line, price, write

_BETWEEN_CELLS = "\n"
_WITHDRAWN = ""  # the value of a row that takes a price back


class History(NamedTuple):
    """A line's standing prices in order of date. `cells` has each column as text, with ISO dates under `day`."""

    line: Line
    cells: dict[str, list[str]]


@cache
def _query(columns: tuple[str, ...], *, is_one_series: bool, is_as_of: bool) -> Select[Any]:
    """One row for each line, with every version's cells joined. The joins of a group see its rows in one order."""
    texts = [func.coalesce(cast(price.c[name], Text), _WITHDRAWN) for name in (*columns, "id")]
    # Older SQLite joins a lone empty text into NULL.
    joined = [func.coalesce(func.aggregate_strings(text, _BETWEEN_CELLS), "") for text in texts]
    known = select(write.c.id).where(write.c.known_at <= bindparam("as_of")).order_by(write.c.known_at.desc())
    wanted = and_(
        price.c.line_id == line.c.id,
        price.c.day.between(bindparam("first"), bindparam("last")),
        price.c.entry_id <= (known.limit(1).scalar_subquery() if is_as_of else bindparam("seen")),
    )
    names = [line.c[name] for name in Line._fields]
    query = select(*names, *joined).select_from(line.outerjoin(price, wanted)).group_by(line.c.id)
    if is_one_series:
        return query.where(line.c.series == bindparam("series"))
    return query.where(line.c.series.in_(bindparam("series", expanding=True)))


def _standing(cells: dict[str, list[str]], joined_ids: str) -> dict[str, list[str]]:
    """The last version of each day, unless that withdraws the price."""
    days = cells["day"]
    values = cells["value"]
    if not joined_ids:
        return {name: [] for name in cells}
    ids = np.fromstring(joined_ids, dtype=np.int64, sep=_BETWEEN_CELLS)
    dates = np.array(days, dtype="datetime64[D]")
    order = np.lexsort((ids, dates))
    is_last_of_its_day = np.append(np.diff(dates[order]).astype(bool), True)
    kept = order[is_last_of_its_day].tolist()
    if _WITHDRAWN in values:
        kept = [position for position in kept if values[position] != _WITHDRAWN]
    return {name: [column[position] for position in kept] for name, column in cells.items()}


def histories(database: Database, selection: Selection, *extra: str, as_of: datetime | None = None) -> list[History]:
    """Every line of the selected series, in order, even one with no price in the range.

    Each has `day`, `value` and the `extra` columns. Of the selection, only the series, range and `seen` count.
    `as_of` stands in for `seen`, and saves the query that would find it.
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
    query = _query(columns, is_one_series=is_one_series, is_as_of=as_of is not None)
    found = []
    for series, period, field, unit, *texts, ids in database.rows(query, parameters):
        cells = {name: text.split(_BETWEEN_CELLS) for name, text in zip(columns, texts, strict=True)}
        found.append(History(Line(series, period, field, unit), _standing(cells, ids)))
    return sorted(found, key=lambda history: history.line)
