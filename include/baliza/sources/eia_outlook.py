"""EIA's Short-Term Energy Outlook. Its forecasts of Brent and Henry Hub stand in for a budget's curves."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

from baliza.calendars.days import DAY, add_months, month_name, months_between, next_weekday
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError, Problem, reason_of
from baliza.intake.account import LEFT_OUT, Part
from baliza.intake.files.cells import Cell, Sheet, cell_at, is_filled
from baliza.intake.files.open_file import is_workbook, workbook_sheets
from baliza.intake.parse.dates import read_month
from baliza.intake.reader import Upload
from baliza.messages import Reason, joined, marked, message, month
from baliza.pricing.gas.contracts import BRENT, HENRY_HUB
from baliza.quality.batch import GateRules
from baliza.quality.norms import desk_norm
from baliza.records.benchmarks import OutlookPoint
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.fred_eia import EIA_URL
from baliza.sources.http import Client, Download
from baliza.sources.shared.reference_tables import cell_slug, day_in, figure_in

SERIES_BY_ID = {"BREPUUS": BRENT, "NGHHUUS": HENRY_HUB}  # NGHHMCF is Henry Hub in another unit
MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PRICES = "2tab"
_DATES = "Dates"  # not shown
_BETWEEN_EDITIONS = timedelta(days=35)
_MAY_BE_LATE = timedelta(days=7)
_NOT_NEEDED = message("outlook-part-not-needed", "a budget needs only the forecasts of Brent and Henry Hub")
_LACKS = Reason("outlook-lacks-part", "the file is not EIA's outlook workbook: it lacks {part}")


def release_day(edition: date) -> date:
    """Returns the day on which a month's edition is due: the Tuesday after its first Thursday.

    It is a day later if that week's Monday is a federal holiday.
    """
    from holidays import country_holidays

    tuesday = next_weekday(next_weekday(edition, "thursday"), "tuesday")
    return tuesday + DAY if tuesday - DAY in country_holidays("US") else tuesday


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    """Downloads the editions that came out by the last day, from the one that served on the first."""
    for edition in months_between(first - _BETWEEN_EDITIONS, last):
        due = release_day(edition)
        if due > last or release_day(add_months(edition, 1)) <= first:
            continue
        name = f"{MONTH_NAMES[edition.month - 1]}{edition:%y}_base.xlsx"
        absent = [404] if last - due < _MAY_BE_LATE else []
        if download := client.get(name, f"outlooks/steo/archives/{name}", absent=absent):
            yield download


def _labelled(sheet: Sheet, label: str) -> Cell:
    """Returns the first filled cell after a label that starts with these words, or an empty one."""
    for _, cells in sheet.rows:
        if cell_slug(cell_at(cells, 0)).startswith(cell_slug(label)):
            return next((cell for cell in cells[1:] if is_filled(cell)), "")
    return ""


def _month_after(sheet: Sheet, label: str) -> date:
    try:
        return read_month(_labelled(sheet, label), False)
    except ValueError as error:
        raise FileError(_LACKS(part=joined([sheet.name, label], ": "))) from error


def _months_by_column(sheet: Sheet) -> dict[int, date]:
    """Reads the header, whose upper row gives a year only over each January."""
    for (_, years), (number, names) in pairwise(sheet.rows[:10]):
        columns = [at for at, name in enumerate(names) if cell_slug(name) in MONTH_NAMES]
        if not columns:
            continue
        months = {}
        year = ""
        for at in columns:
            year = str(cell_at(years, at)) or year
            if year.isdecimal() and len(year) == len("2026"):
                months[at] = date(int(year), MONTH_NAMES.index(cell_slug(names[at])) + 1, 1)
        in_order = list(months.values())
        if len(months) < len(columns) or in_order != months_between(in_order[0], in_order[-1]):
            raise FileError(
                [Problem(number, message("outlook-months-out-of-order", "its months do not follow one another"))]
            )
        return months
    raise FileError(_LACKS(part=message("outlook-header", "a header of years and months")))


def _forecasts(number: int, cells: Sequence[Cell], months: dict[int, date], out_on: date) -> Iterator[OutlookPoint]:
    series = SERIES_BY_ID[str(cells[0])]
    for at, first in months.items():
        try:
            value = figure_in(cell_at(cells, at), currency="$")
            if value is None:
                raise BadValueError(message("outlook-forecast-empty", "the forecast is empty"))
        except ValueError as error:
            raise FileError([Problem(number, joined([month(first), reason_of(error)], ": "))]) from error
        yield OutlookPoint(day=out_on, row=number, series=series, period=month_name(first), value=value)


def parse(upload: Upload) -> list[OutlookPoint]:
    sheets = {sheet.name: sheet for sheet in workbook_sheets(upload.content)} if is_workbook(upload.content) else {}
    if absent := [name for name in (_DATES, _PRICES) if name not in sheets]:
        raise FileError(_LACKS(part=joined(absent)))
    for name in sheets:
        is_used = name in (_DATES, _PRICES)
        upload.account.sheets.append(
            Part(name=name, fate="used") if is_used else Part(name=name, fate=LEFT_OUT, why=_NOT_NEEDED)
        )
    dates, prices = sheets[_DATES], sheets[_PRICES]
    due = release_day(_month_after(dates, "Forecast Month"))  # not shown
    out_on = max(due, day_in(_labelled(dates, "Modeling and analysis completion")) or due)  # not shown
    last_historical = _month_after(dates, "Last Historical Month")  # not shown
    to_come = {at: first for at, first in _months_by_column(prices).items() if first > last_historical}
    points: list[OutlookPoint] = []
    for number, cells in prices.rows:
        if cell_at(cells, 0) in SERIES_BY_ID:
            points += _forecasts(number, cells, to_come, out_on)
            upload.account.add_rows([number], "used", sheet=_PRICES)
        else:
            upload.account.add_rows([number], LEFT_OUT, _NOT_NEEDED, sheet=_PRICES)
    found = {point.series for point in points}
    if lacking := [code for code, series in SERIES_BY_ID.items() if series not in found]:
        raise FileError(_LACKS(part=joined(lacking)))
    return points


OUTLOOK = Source(
    name="eia-outlook",
    title=marked("EIA's monthly outlook"),
    credit=marked("US Energy Information Administration"),
    feed=Feed(
        publisher="eia",
        url=EIA_URL,
        fetch=fetch,
        brings="days",
        cadence=Cadence(cron="20 15 * * 2,5", reason="EIA's outlook comes out on one Tuesday a month."),  # not shown
        good_for=timedelta(days=1),
    ),
    parse=parse,
    page=f"{EIA_URL}/outlooks/steo/data.php",
    download=marked("all tables of an edition, as XLSX"),
    gate=GateRules(norm=desk_norm, blocks_by_day=False),
    in_use_with="gas-power",
    stale_after=timedelta(days=50),
    formats="XLSX",
    unverified="The archive's address, and the day on which an edition comes out",
)
