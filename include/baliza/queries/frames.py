"""The reads that Python users get, as DataFrames."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from baliza.arguments import as_date, as_moment, as_month, as_number
from baliza.publish.dictionary import SeriesInfo
from baliza.queries import exports
from baliza.queries.averages import averages
from baliza.records.line import Line
from baliza.runs.outputs import series_dictionary
from baliza.settings import Settings
from baliza.store.database import Database
from baliza.store.histories import LineHistory, histories
from baliza.store.prices import COLUMNS, Selection
from baliza.workspace import Workspace

if TYPE_CHECKING:
    from baliza.queries.gas.statements import Statement

Day = date | str | None
Moment = datetime | date | str | None
_TEXT_COLUMNS = ("status", "method", "flags")


@lru_cache(maxsize=1)
def _opened(url: str, process: int, file_number: int) -> Database:
    database = Workspace().database
    if not database.is_sqlite:  # it only reads, and the end of a transaction would drop its prepared statements
        database.engine.update_execution_options(isolation_level="AUTOCOMMIT")
    return database


def _database() -> Database:
    """The store, kept open between calls since opening it costs more than a read. A fork or a new file reopens it."""
    url = Settings(os.environ).db_url
    try:
        file_number = os.stat(url.removeprefix("sqlite:///")).st_ino if url.startswith("sqlite") else 0  # noqa: PTH116
    except OSError:
        return Workspace().database
    return _opened(url, os.getpid(), file_number)


def _selection(pattern: str, start: Day, end: Day) -> Selection:
    return Selection(pattern, first=as_date(start) if start else None, last=as_date(end) if end else None)


def _objects(cells: Sequence[Any]) -> np.ndarray:
    """The cells as an array. `np.array` would be slower, as it looks inside each cell for a nested list."""
    return np.fromiter(cells, dtype=object, count=len(cells))


def _long_frame(found: Sequence[LineHistory]) -> pd.DataFrame:
    def joined(name: str) -> list[str]:
        cells: list[str] = []
        for history in found:
            cells += history.cells[name]
        return cells

    days = joined("day")
    if not days:
        return pd.DataFrame([], columns=list(COLUMNS))
    # A stable sort keeps the lines of one day in their order.
    order = np.argsort(np.array(days, dtype="datetime64[D]"), kind="stable")
    line_numbers = np.repeat(range(len(found)), [len(history.cells["day"]) for history in found])[order]
    columns: dict[str, Any] = {"date": _objects(list(map(date.fromisoformat, days)))[order]}
    for name in Line._fields:
        columns[name] = pd.array([getattr(history.line, name) for history in found], dtype="str").take(line_numbers)
    columns["value"] = _objects(list(map(Decimal, joined("value"))))[order]
    for name in _TEXT_COLUMNS:
        columns[name] = pd.array(_objects(joined(name))[order], dtype="str")
    return pd.DataFrame(columns, copy=False)


def _wide_frame(found: exports.Wide) -> pd.DataFrame:
    index = pd.DatetimeIndex(np.array(found.days, dtype="datetime64[s]"), name="date")
    columns: dict[str, Any] = {heading: _objects(values) for heading, values in found.columns.items()}
    columns["flags"] = pd.array(_objects(found.flags), dtype="str")
    return pd.DataFrame(columns, index=index, copy=False)


def prices(
    pattern: str = "*", start: Day = None, end: Day = None, as_of: Moment = None, *, wide: bool = False
) -> pd.DataFrame:
    """The latest published prices, or those known at `as_of`. Values are exact: each is a Decimal.

    `wide` gives a row for each date and a column for each series, with each row's flags in a last column.
    """
    database = _database()
    selection = _selection(pattern, start, end)
    moment = as_moment(as_of) if as_of else None
    if wide:
        return _wide_frame(exports.wide(database, selection, moment))
    return _long_frame(histories(database, selection, *_TEXT_COLUMNS, as_of=moment))


def average(
    pattern: str, start: date | str, end: date | str, by: str | None = None, as_of: Moment = None, *, days: bool = False
) -> pd.DataFrame:
    """Period means for settlement: of the whole range, or `by` week, month or quarter.

    With `days`, the rows are the days that each mean uses or lacks.
    """
    workspace = Workspace()
    seen = workspace.database.latest_write(as_moment(as_of) if as_of else None)
    selection = _selection(pattern, start, end)._replace(seen=seen)
    table = exports.average_table(averages(workspace, selection, by), days)
    return pd.DataFrame(list(table.rows), columns=list(table.header))


def series(pattern: str = "*") -> pd.DataFrame:
    """The series dictionary."""
    return pd.DataFrame(series_dictionary(Workspace(), pattern), columns=list(SeriesInfo._fields))


def _statement_frame(statement: "Statement") -> pd.DataFrame:
    frame = pd.DataFrame(list(statement.rows()), columns=list(statement.header))
    frame.attrs["notes"] = list(map(str, statement.remarks))
    return frame


def _exact(number: Decimal | float | str) -> Decimal:
    """Reads a float by the digits that it prints."""
    return as_number(number) if isinstance(number, str) else Decimal(str(number))


def invoice(contract: str, month: date | str, invoiced: Decimal | float | str | None = None) -> pd.DataFrame:
    """A gas contract's bill for a month. `invoiced` replaces the supplier's total in the table `gas-volumes`.

    `attrs["notes"]` has the remarks, and `attrs["causes"]` the usual causes that account for a difference.
    """
    from baliza.queries.gas import invoice as invoices  # slow to import, and a read of prices does not need it

    found = invoices.invoice(Workspace(), contract, as_month(month), None if invoiced is None else _exact(invoiced))
    frame = _statement_frame(found)
    frame.attrs["causes"] = [cause.slip for cause in found.causes]
    return frame


def budget(
    contract: str | None = None,
    start: Day = None,
    end: Day = None,
    date: Day = None,
    scenario: Mapping[str, Decimal | float | str] | None = None,
) -> pd.DataFrame:
    """The gas bills of one contract or of all, as seen on `date`. By default, those of the next twelve months.

    `scenario` sets inputs, as {"crude.dated-brent": 95}. `attrs["notes"]` says which curves served.
    """
    from baliza.queries.gas import budget as budgets

    found = budgets.budget(
        Workspace(),
        contract or "",
        as_month(start) if start else None,
        as_month(end) if end else None,
        day=as_date(date) if date else None,
        scenario={name: _exact(value) for name, value in (scenario or {}).items()},
    )
    return _statement_frame(found)
