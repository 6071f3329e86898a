"""EPA's weekly mean prices of separated RINs, as its dashboard exports them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from baliza.intake.account import Upload
from baliza.intake.files.cells import Cell, Sheet, cell_at
from baliza.messages import Text, marked, message
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Reference
from baliza.records.fact import Fact
from baliza.sources.declaration import Source
from baliza.sources.shared.reference_tables import (
    TITLE_OR_HEADER,
    ReferenceReader,
    bounds_norm,
    cell_slug,
    day_in,
    series_of,
    sheets_of,
    top_slugs,
)

_WEEK = "transfer-date-by-week"
_TRANSFER_YEAR = "transfer-year"
_VINTAGE = "rin-year"
_CODE = "fuel-d-code"
_SERVICE = "qap-service-type"
_PRICE = "rin-price"
_HEADERS = (_WEEK, _TRANSFER_YEAR, _VINTAGE, _CODE, _SERVICE, _PRICE)
_CODES = ("d3", "d4", "d5", "d6")
_VERIFIED = ("q-rin", "a-rin", "b-rin")
_TO_SUNDAY = timedelta(days=6)

_OTHER_YEAR = message("rin-week-in-other-year", "the week's part in the year nearer to the vintage is used")
_CODE_UNREAD = message("rin-code-unreadable", "the row's D code cannot be read")
_IS_VERIFIED = message("rin-verified", "only the mean of unverified RINs is kept")
_NO_SERIES = message("rin-code-has-no-series", "its D code has no series")
_SERVICE_UNKNOWN = message("rin-service-unknown", "its QAP service type is not known")
_WEEK_UNREAD = message("rin-week-unreadable", "its week does not start on Monday, or a year is unread")


class _Week(NamedTuple):
    """One week of one series and vintage."""

    series: str
    vintage: int
    monday: date


class _Mean(NamedTuple):
    number: int  # its row
    years_from_vintage: int
    price: Cell


def _month_first(cell: Cell) -> date | None:
    """Reads a date as EPA writes it, month first. A date cell or an ISO date is taken as it is."""
    if not (isinstance(cell, str) and "/" in cell):
        return day_in(cell)
    try:
        return day_in(datetime.strptime(cell, "%m/%d/%Y"))
    except ValueError:
        return None


def _mondays(cells: Sequence[Cell]) -> list[date | None]:
    """Reads the weeks' dates in the order that gives more Mondays, since a spreadsheet may have changed the order."""
    as_exported = [_month_first(cell) for cell in cells]
    day_first = [day_in(cell) for cell in cells]
    return max(as_exported, day_first, key=lambda days: sum(1 for day in days if day and day.weekday() == 0))


def _year_in(cell: Cell) -> int | None:
    text = f"{cell.normalize():f}" if isinstance(cell, Decimal) else str(cell).removesuffix(".0")
    return int(text) if text.isdecimal() and len(text) == len("2024") else None


def _add_weeks(reader: ReferenceReader, weeks: dict[_Week, list[_Mean]]) -> None:
    """Adds each week's mean. A week across New Year has two, and that of the year nearer to the vintage is used."""
    for week, means in weeks.items():
        nearest = min(mean.years_from_vintage for mean in means)
        for mean in means:
            if mean.years_from_vintage == nearest:
                prices = {week.series: mean.price}
                reader.add(mean.number, week.monday + _TO_SUNDAY, prices, unit="USD/RIN", period=str(week.vintage))
            else:
                reader.leave_out([mean.number], _OTHER_YEAR)


def _read_sheet(reader: ReferenceReader, sheet: Sheet) -> Text:
    tops = top_slugs(sheet)
    position = next((at for at, words in enumerate(tops) if set(_HEADERS) <= set(words)), None)
    if position is None:
        return message("rin-header-absent", "it lacks one of the six columns from Transfer Date by Week to RIN Price")
    _, header = sheet.rows[position]
    reader.columns(header, _HEADERS, why_not=message("rin-column-not-kept", "it is not one of the export's columns"))
    reader.leave_out([number for number, _ in sheet.rows[: position + 1]], TITLE_OR_HEADER)
    rows = {
        number: {name: cell_at(cells, tops[position].index(name)) for name in _HEADERS}
        for number, cells in sheet.rows[position + 1 :]
    }
    weeks = defaultdict(list)
    for (number, row), monday in zip(rows.items(), _mondays([row[_WEEK] for row in rows.values()]), strict=True):
        series = f"reference.epa.rin.{cell_slug(row[_CODE])}"
        vintage = _year_in(row[_VINTAGE])
        transfer_year = _year_in(row[_TRANSFER_YEAR])
        if monday is None:
            reader.note_or_refuse(number, [row[_VINTAGE], row[_PRICE]])
        elif not re.fullmatch(r"d\d", cell_slug(row[_CODE])):
            reader.refuse(number, _CODE_UNREAD)
        elif cell_slug(row[_SERVICE]) in _VERIFIED:
            reader.leave_out([number], _IS_VERIFIED)
        elif cell_slug(row[_CODE]) not in _CODES:
            reader.leave_out([number], _NO_SERIES)
        elif cell_slug(row[_SERVICE]) != "unverified":
            reader.stop(number, series, monday + _TO_SUNDAY, _SERVICE_UNKNOWN)
        elif monday.weekday() != 0 or vintage is None or transfer_year is None:
            reader.stop(number, series, monday + _TO_SUNDAY, _WEEK_UNREAD)
        else:
            weeks[_Week(series, vintage, monday)].append(_Mean(number, abs(transfer_year - vintage), row[_PRICE]))
    _add_weeks(reader, weeks)
    return ""


def parse(upload: Upload) -> list[Fact]:
    wrong_file = message("not-epa-rin", "the file is not EPA's export of RIN prices")
    return ReferenceReader(upload, currency="$").read(sheets_of(upload), _read_sheet, wrong_file=wrong_file)


def _norm(norms: Norms, row: Reference) -> Norm:
    """The catalog's range, with no limit on jumps: a thinly traded vintage moves from a cent to ten in a week."""
    return bounds_norm(norms, row)._replace(jump=None)


RIN_PRICES = Source(
    name="epa-rin",
    title=marked("EPA RIN prices"),
    credit=marked("US Environmental Protection Agency"),
    page="https://www.epa.gov/fuels-registration-reporting-and-compliance-help/rin-trades-and-price-information",
    parse=parse,
    gate=GateRules(norm=_norm, part=series_of),
    stale_after=timedelta(days=120),
    formats="CSV",
    unverified="Exports of D3, D4 and D5; how far EPA revises past weeks",
)
