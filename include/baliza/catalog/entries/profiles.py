"""How to read the export that one broker or vendor sends."""

from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from baliza.catalog.entries.common import UNKNOWN_ZONE, Entry
from baliza.errors import BadValueError


class Profile(Entry, frozen=True, kw_only=True):
    """Applies to the files that match `files` or `headers` or, if neither is given, the headers in `columns`."""

    kind: str
    files: tuple[str, ...] = ()  # patterns, such as blotter_*.csv
    headers: tuple[str, ...] = ()  # all must stand in one row
    columns: dict[str, str] = {}  # from the file's header to the table's column
    ignore: tuple[str, ...] = ()  # headers and sheets that are not to be read
    series: dict[str, str] = {}  # from a ticker to SERIES or SERIES@PERIOD
    products: dict[str, str] = {}
    places: dict[str, str] = {}
    values: dict[str, dict[str, str]] = {}  # for any other column, from the file's word to the table's
    units: dict[str, str] = {}  # by column or ticker, where the file states none
    # "consecutive" takes the order in which the rows' dates follow one another.
    dates: Literal["day-first", "month-first", "consecutive"] | None = None
    decimal_mark: Literal[",", "."] | None = None
    zone: str = ""
    defaults: dict[str, str | int | bool] = {}  # for a column that is missing, or a cell that is empty
    fallback: bool = False  # it applies only to a file that no other profile matches, and that has no column of series

    def __post_init__(self) -> None:
        try:
            ZoneInfo(self.zone or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError) as error:
            raise BadValueError(UNKNOWN_ZONE(zone=self.zone)) from error
