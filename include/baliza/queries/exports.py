"""Prices and averages as long or wide tables, and as the files that a spreadsheet opens."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple, TextIO, TypeVar

from baliza.errors import BalizaError
from baliza.messages import Reason
from baliza.pricing.references.series import credit_of
from baliza.publish.dictionary import SeriesInfo, describe
from baliza.publish.spreadsheets import workbook_bytes, write_brazilian_csv, write_csv
from baliza.queries.averages import Average
from baliza.records.line import Line
from baliza.store.database import Database
from baliza.store.histories import LineHistory, histories
from baliza.store.prices import COLUMNS, Price, Selection
from baliza.workspace import Workspace

AVERAGE_COLUMNS = ("from", "to", "series", "period", "field", "unit", "value", "days", "missing", "flags")
DAY_COLUMNS = ("from", "to", "series", "period", "field", "unit", "date", "value", "status", "flags")
MEDIA_TYPES = {
    "csv": "text/csv",
    "csv-br": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MOST_WORKBOOK_CELLS = 1_000_000  # more would take minutes to build
_MOST_WORKBOOK_COLUMNS = 16_384  # this and the next are Excel's own limits
_LONGEST_CELL = 32_767
_BYTES_IN_MEMORY = 2**24
_TOO_LARGE = Reason("workbook-too-large", "this is too much for a workbook; ask for fewer series or dates, or for CSV")
T = TypeVar("T")


class ExportTable(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    series: Sequence[str] = ()  # those in its columns, if it is wide


class Wide(NamedTuple):
    """Prices with a row for each date and a column for each line."""

    days: list[str]
    columns: dict[str, Sequence[Decimal | None]]
    flags: list[str]
    series: list[str]


def price_table(rows: Iterable[Price]) -> ExportTable:
    return ExportTable("Prices", COLUMNS, (row[: len(COLUMNS)] for row in rows))


def credits_of(workspace: Workspace, series: Iterable[str]) -> dict[str, str]:
    """The credit of each series that rests on another publisher's figures."""
    return {name: credit for name in sorted(set(series)) if (credit := credit_of(workspace.plan, name))}


def wide_table(workspace: Workspace, selection: Selection) -> ExportTable:
    found = wide(workspace.database, selection)
    credit = " | ".join(dict.fromkeys(credits_of(workspace, found.series).values()))
    rows = zip(map(date.fromisoformat, found.days), *found.columns.values(), found.flags, strict=True)
    header = ("date", *found.columns, "flags", "credit")
    return ExportTable("Prices", header, ((*row, credit) for row in rows), series=found.series)


def _days_behind(average: Average) -> Iterator[tuple[Any, ...]]:
    used = {row.date: (row.value, row.status, row.flags) for row in average.used}
    lacking = dict.fromkeys(average.lacking, (None, "missing", ""))
    for day in sorted({*used, *lacking}):
        yield (*average.span, *average.line, day, *(used.get(day) or lacking[day]))


def average_table(found: Sequence[Average], days: bool = False) -> ExportTable:
    """A row for each average or, with `days`, for each day that it uses or lacks."""
    if days:
        return ExportTable("Days", DAY_COLUMNS, [row for average in found for row in _days_behind(average)])
    rows = [(*each.span, *each.line, each.value, len(each.used), len(each.lacking), each.flags) for each in found]
    return ExportTable("Averages", AVERAGE_COLUMNS, rows)


def cell_text(cell: Any) -> str:
    if isinstance(cell, Decimal):
        return format(cell, "f")
    return "" if cell is None else str(cell)


def _credited(workspace: Workspace, table: ExportTable) -> ExportTable:
    """Adds a last column with the publisher's credit, unless the table has one already or has no series column."""
    if "credit" in table.header or "series" not in table.header:
        return table
    position = table.header.index("series")
    credit = cache(lambda series: credit_of(workspace.plan, series))
    return table._replace(header=(*table.header, "credit"), rows=((*row, credit(row[position])) for row in table.rows))


def write_text(stream: TextIO, workspace: Workspace, table: ExportTable, style: str) -> None:
    if style == "csv-br":
        credited = _credited(workspace, table)
        write_brazilian_csv(stream, credited.header, credited.rows)
    else:
        write_csv(stream, table.header, (list(map(cell_text, row)) for row in table.rows))


def _workbook(workspace: Workspace, table: ExportTable) -> bytes:
    """The table, and a sheet that describes its series."""
    most_rows = _MOST_WORKBOOK_CELLS // len(table.header)
    rows = list(islice(table.rows, most_rows + 1))
    is_too_long = any(isinstance(cell, str) and len(cell) > _LONGEST_CELL for row in rows for cell in row)
    if len(rows) > most_rows or len(table.header) > _MOST_WORKBOOK_COLUMNS or is_too_long:
        raise BalizaError(_TOO_LARGE())
    names = set(table.series)
    if "series" in table.header:
        position = table.header.index("series")
        names = {row[position] for row in rows}
    sheets: dict[str, Any] = {table.title: (table.header, rows)}
    if names and table.title != "Series":
        described = [info for name in sorted(names) if (info := describe(workspace.plan, name))]
        sheets["Series"] = (SeriesInfo._fields, described)
    return workbook_bytes(sheets)


def as_file(workspace: Workspace, table: ExportTable, style: str) -> IO[bytes]:
    """The table as a file. It is finished before it is sent, so that a failure never sends half of it."""
    if style == "xlsx":
        return io.BytesIO(_workbook(workspace, _credited(workspace, table)))
    file = SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115 (the caller closes it)
    stream = io.TextIOWrapper(file, encoding="utf-8", newline="")
    write_text(stream, workspace, table, style)
    stream.detach()
    file.seek(0)
    return file


def _heading(line: Line, has_several_units: bool) -> str:
    parts = [line.series, line.period]
    if line.field != "value":
        parts.append(line.field)
    if has_several_units:
        parts.append(line.unit)
    return " ".join(filter(None, parts))


def _by_heading(found: Sequence[LineHistory]) -> dict[str, LineHistory]:
    """Names each column. A heading has a unit if the series has several on any date, so no range changes it."""
    units = defaultdict(set)
    for history in found:
        units[history.line.series].add(history.line.unit)
    return {_heading(each.line, len(units[each.line.series]) > 1): each for each in found if each.cells["day"]}


def _all_days(found: Sequence[LineHistory]) -> list[str]:
    longest: list[str] = max((history.cells["day"] for history in found), key=len, default=[])
    if all(history.cells["day"] == longest for history in found):
        return longest
    return sorted({day for history in found for day in history.cells["day"]})


def _on_days(history: LineHistory, cells: list[T], days: list[str]) -> Sequence[T | None]:
    """The history's cells, one for each of `days`, with None on a day that has no price."""
    if len(history.cells["day"]) == len(days):
        return cells
    by_day = dict(zip(history.cells["day"], cells, strict=True))
    return list(map(by_day.get, days))


def _flags_text(headings: Sequence[str], flags: Sequence[str | None]) -> str:
    """A row's flags. A flag on every value is given bare, and any other with its columns: `carried (fx.usd-brl)`."""
    priced = {heading: text for heading, text in zip(headings, flags, strict=True) if text is not None}
    bearers = defaultdict(list)
    for heading, text in priced.items():
        for flag in filter(None, text.split(";")):
            bearers[flag].append(heading)
    parts = [
        flag if len(names) == len(priced) else f"{flag} ({', '.join(names)})" for flag, names in sorted(bearers.items())
    ]
    return ";".join(parts)


def _flags_column(by_heading: dict[str, LineHistory], days: list[str]) -> list[str]:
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
