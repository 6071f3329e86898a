"""The reads that Python users get, as DataFrames."""

from datetime import date, datetime

import pandas as pd

from baliza.arguments import as_date, as_moment
from baliza.publish.dictionary import SeriesInfo
from baliza.runs.outputs import series_dictionary
from baliza.store import prices as stored
from baliza.store.prices import COLUMNS, Selection
from baliza.workspace import Workspace


def prices(
    pattern: str = "*",
    start: date | str | None = None,
    end: date | str | None = None,
    as_of: datetime | date | str | None = None,
) -> pd.DataFrame:
    """The latest published prices, or those known at `as_of`. Values are exact: each is a Decimal."""
    database = Workspace().database
    seen = database.latest_write(as_moment(as_of) if as_of else None)
    selection = Selection(pattern, as_date(start) if start else None, as_date(end) if end else None, seen)
    return pd.DataFrame([row[: len(COLUMNS)] for row in stored.latest(database, selection)], columns=list(COLUMNS))


def series(pattern: str = "*") -> pd.DataFrame:
    """The series dictionary."""
    return pd.DataFrame(series_dictionary(Workspace(), pattern), columns=list(SeriesInfo._fields))
