"""CCEE's hourly PLD: the yearly CSV, the datastore's dump and search reply, and the older wide workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise
from urllib.parse import quote

from msgspec.structs import replace

from baliza.calendars.days import BRASILIA, DAY
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, BlockedError, FetchError, FileError, Problem, reason_of
from baliza.exact import rounded
from baliza.intake.files.cells import Cell, Rows
from baliza.intake.files.open_file import is_workbook, workbook_sheets
from baliza.intake.parse.dates import read_date
from baliza.intake.reader import Column, LeftOut, Row, Upload, between, read_rows, read_table
from baliza.messages import CountedReason, Reason, Text, counted_message, joined, marked, message, month
from baliza.names import slug
from baliza.pricing.power import SUBMARKETS
from baliza.quality.batch import BLANK, Batch, Columns, GateRules
from baliza.quality.expiring_tables import TABLE_REACHES
from baliza.quality.gate import Check, at_least, one_of, within
from baliza.quality.norms import Norm, Norms
from baliza.records.power import PowerDay, PowerHour
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, EveryDay, Feed, Source
from baliza.sources.http import Client, Download, HangError
from baliza.sources.shared.histories import bad_day, refuse_if_cut_short, with_good_rows
from baliza.sources.shared.json_files import json_document, read_records, records_at

URL = "https://dadosabertos.ccee.org.br"
PAGE = f"{URL}/dataset/pld_horario"
_FIRST_DAY = date(2021, 1, 1)  # of the hourly PLD
_TRIAL = message("pld-trial", "hourly values before 2021 were a trial")
_SUBMARKETS = {"sudeste": "southeast", "sul": "south", "nordeste": "northeast", "norte": "north"}
_SUBMARKET = Column("submarket", "text", "submercado", "value")
_HOUR = Column("hour", "integer", "hora", "value")
_PRICE = Column("price", "number", "pld_hora", "value", between(10, 9000))
_COLUMNS = [
    Column("month", "month", "mes_referencia", "value"),
    _SUBMARKET,
    Column("day", "integer", "dia", "value"),
    _HOUR,
    _PRICE,
]
_ROUNDING = 0.01  # CCEE's daily means overshoot the ceiling by this much
_HOUR_WITH_MEAN = 12  # a day's mean is checked on one of its rows


def hours_in(day: date) -> int:
    """The hours in a day in Brasília: 24, except when daylight saving began or ended."""
    start, end = (datetime.combine(each, time(), BRASILIA).astimezone(UTC) for each in (day, day + DAY))
    return round((end - start).total_seconds() / 3600)


def _once_a_day(rows: Sequence[PowerHour], by_day: Mapping[date, float]) -> list[float]:
    """A column with each day's figure on the day's first row, so that a bad day is named once."""
    unplaced = dict(by_day)
    return [unplaced.pop(row.day, BLANK) for row in rows]


def _completeness_checks(rows: Sequence[PowerHour], columns: Columns) -> list[Check]:
    counts = Counter(row.day for row in rows)
    hours = {day: hours_in(day) for day in counts}
    skipped = dict.fromkeys(counts, 0)
    for earlier, later in pairwise(sorted(counts)):
        skipped[later] = (later - earlier).days - 1
    columns["submarket"] = [row.submarket for row in rows]
    columns["hour"] = [row.hour for row in rows]
    columns["last_hour"] = [max(hours[row.day], 24) - 1 for row in rows]
    columns["rows_in_day"] = _once_a_day(rows, counts)
    columns["rows_expected"] = _once_a_day(rows, {day: len(SUBMARKETS) * hours[day] for day in counts})
    columns["days_skipped"] = _once_a_day(rows, skipped)
    columns["count"] = [skipped[row.day] for row in rows]  # it chooses between "day" and "days"
    no_such_hour = Reason("pld-no-such-hour", "hour {hour} does not exist")
    return [
        one_of(
            message("pld-submarkets-known", "submarkets are known"),
            "submarket",
            list(SUBMARKETS),
            found=message("pld-submarket-unknown", "an unknown submarket"),
            says=Reason("pld-no-such-submarket", "unknown submarket {submarket}"),
        ),
        within(
            message("pld-hours-start-at-zero", "hours start at 0"),
            "hour",
            low=0,
            found=message("pld-hour-negative", "an hour before the day's start"),
            says=no_such_hour,
        ),
        at_least(
            message("pld-hours-end-with-day", "hours end with the day"),
            "last_hour",
            "hour",
            found=message("pld-hour-past-end", "an hour past the day's end"),
            says=no_such_hour,
        ),
        Check(
            name=message("pld-days-complete", "every day is complete"),
            expectation="ExpectColumnPairValuesToBeEqual",
            arguments={
                "column_A": "rows_in_day",
                "column_B": "rows_expected",
                "ignore_row_if": "either_value_is_missing",
            },
            found=message("pld-day-not-whole", "a day with too few or too many rows"),
            says=Reason("pld-rows-in-day", "{day} has {rows_in_day} of {rows_expected} rows"),
        ),
        within(
            message("pld-no-day-skipped", "no day is skipped"),
            "days_skipped",
            low=0,
            high=0,
            found=message("pld-day-skipped", "a skipped day"),
            says=CountedReason(
                "pld-days-missing", "{count} day is missing before {day}", "{count} days are missing before {day}"
            ),
            blocks=False,
        ),
    ]


def _limit_checks(batch: Batch, columns: Columns) -> list[Check]:
    """Checks prices against the year's PLD limits. Where the catalog has those, they replace the plausible range."""
    rows: Sequence[PowerHour] = batch.rows
    limits_by_year = batch.catalog.data.power_limits
    totals: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for row in rows:
        totals[row.day, row.submarket] += row.value
    first_day_by_year = {day.year: day for day in sorted({row.day for row in rows}, reverse=True)}
    columns["year"] = _once_a_day(rows, {day: year for year, day in first_day_by_year.items()})
    columns["year_shown"] = [row.day.year for row in rows]  # with blanks it would be a float, and get a thousands mark
    columns["day_mean"] = [BLANK] * len(rows)
    columns["mean_shown"] = [None] * len(rows)
    columns["daily_ceiling"] = [BLANK] * len(rows)
    for at, row in enumerate(rows):
        if row.hour == _HOUR_WITH_MEAN:
            mean = totals[row.day, row.submarket] / 24
            columns["day_mean"][at] = float(mean)
            columns["mean_shown"][at] = rounded(mean, 2)
        if limits := limits_by_year.get(row.day.year):
            columns["daily_ceiling"][at] = float(limits.daily_ceiling) + _ROUNDING
            columns["floor"][at] = float(limits.floor)
            columns["ceiling"][at] = float(limits.hourly_ceiling)
    return [
        at_least(
            message("pld-means-under-ceiling", "daily means are under the ceiling"),
            "daily_ceiling",
            "day_mean",
            found=message("pld-mean-over-ceiling", "a daily mean above the ceiling"),
            says=Reason("pld-mean-of-day", "the mean of {day}, {mean_shown}, is above the year's ceiling"),
        ),
        one_of(
            TABLE_REACHES(table="power_limits"),
            "year",
            list(limits_by_year),
            found=message("pld-limits-unknown", "a year whose limits are not known"),
            says=Reason("pld-no-limits-for-year", "the catalog has no PLD limits for {year_shown}"),
            blocks=False,
        ),
    ]


def _hourly_checks(batch: Batch, columns: Columns) -> list[Check]:
    """The checks particular to hourly PLD."""
    return [*_completeness_checks(batch.rows, columns), *_limit_checks(batch, columns)]


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    listing = client.need("listing", "api/3/action/package_show?id=pld_horario")
    resources = {
        str(each.get("name")): each for each in records_at(json_document(listing.content), "result", "resources")
    }
    if not any(name.startswith("pld_horario_") for name in resources):
        raise FetchError(
            message("pld-listing-empty", "{url}: the listing has no resource named pld_horario_YEAR", url=listing.url)
        )
    years = range(max(first, _FIRST_DAY).year, last.year + 1)
    for year in years:
        if resource := resources.get(f"pld_horario_{year}"):
            name = f"pld_horario_{year}.csv"
            try:
                download = client.need(name, client.link(str(resource.get("url"))))
            except (BlockedError, HangError):
                raise
            except FetchError as error:
                dump = client.get(name, f"datastore/dump/{quote(str(resource.get('id')), safe='')}", absent=[404])
                if dump is None:
                    raise error from None
                download = dump
            yield download
    if unlisted := [f"pld_horario_{year}" for year in years if f"pld_horario_{year}" not in resources]:
        raise FetchError(
            message(
                "pld-year-not-listed", "{url}: CCEE does not list {names} yet", url=listing.url, names=joined(unlisted)
            )
        )


def _hour(row: Row, day: date) -> PowerHour:
    name = slug(row["submarket"])
    return PowerHour(
        day=day, row=row["row"], submarket=_SUBMARKETS.get(name, name), hour=row["hour"], value=row["price"]
    )


def _day_of(row: Row) -> date:
    if row["month"] < _FIRST_DAY:
        raise LeftOut(_TRIAL)
    try:
        return row["month"].replace(day=row["day"])
    except (ValueError, OverflowError, TypeError):
        cause = message("month-has-no-such-day", "{month} has no day {day}", month=month(row["month"]), day=row["day"])
        raise BadValueError(cause) from None


def _from_long_row(row: Row) -> PowerHour | BadRow:
    return _hour(row, _day_of(row))


def _stopped(row: Row, cause: Text) -> BadRow | None:
    if row["month"] is None:
        return None
    try:
        return BadRow(day=_day_of(row), row=row["row"], cause=cause)
    except ValueError:
        return None


def parse(upload: Upload) -> list[PowerHour | BadRow]:
    sheets = workbook_sheets(upload.content) if is_workbook(upload.content) else []
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        for position, (_, cells) in enumerate(sheet.rows[:20]):
            if [slug(str(cell)) for cell in cells[:2]] == ["hora", "submercado"]:
                return with_good_rows(_from_wide_sheet(upload, sheet.rows[position:]))
    document = json_document(upload.content)
    if document is None:
        refuse_if_cut_short(upload.content)
        return with_good_rows(read_table(upload, _COLUMNS, _from_long_row, bad_row=_stopped))
    records = records_at(document, "result", "records")
    return with_good_rows(read_records(records, _COLUMNS, _from_long_row, upload=upload, bad_row=_stopped))


def _from_wide_sheet(upload: Upload, rows: Rows) -> list[PowerHour | BadRow]:
    """Reads a sheet with a column for each day. Rows after the first 96 hold the hour that daylight saving repeated."""
    (header_row, header), *body = rows
    try:
        days = {at: read_date(cell) for at, cell in enumerate(header) if at > 1 and cell != ""}
    except ValueError as error:
        raise FileError([Problem(header_row, reason_of(error))]) from error
    if trial_days := sum(day < _FIRST_DAY for day in days.values()):
        upload.account.note(
            counted_message(
                "pld-trial-columns",
                "hourly values before 2021 were a trial, so {count} of the columns is left out",
                "hourly values before 2021 were a trial, so {count} of the columns are left out",
                count=trial_days,
            )
        )
    days = {at: day for at, day in days.items() if day >= _FIRST_DAY}
    # Each cell is read as a row of its own, so that a bad one stops only its day.
    long: list[Sequence[Cell]] = [["hour", "submarket", "day", "price"]]
    sheet_rows = [header_row]
    seen = set()
    for number, cells in body:
        if len(cells) > 2:
            hour = Decimal(24) if (str(cells[0]), cells[1]) in seen else cells[0]
            seen.add((str(cells[0]), cells[1]))
            filled = [
                [hour, cells[1], day, cells[at]] for at, day in days.items() if at < len(cells) and cells[at] != ""
            ]
            long += filled
            sheet_rows += [number] * len(filled)
    upload.account.add_rows(sorted(set(sheet_rows[1:])), "used")

    def build(row: Row) -> PowerHour | BadRow:
        return _hour(row, row["day"])

    columns = [_HOUR, _SUBMARKET, Column("day", "date", need="value"), _PRICE]
    hours = read_rows(enumerate(long, 1), columns, build, bad_row=bad_day("day"))
    return [replace(each, row=sheet_rows[each.row - 1]) for each in hours]


def whole_days(hours: Sequence[PowerHour]) -> list[PowerDay]:
    """Groups hours into days. A day that lacks an hour is left out, even from a file that an operator released."""
    grouped: dict[tuple[date, str], dict[int, PowerHour]] = defaultdict(dict)
    for hour in hours:
        grouped[hour.day, hour.submarket][hour.hour] = hour
    return [
        PowerDay(
            day=day,
            row=min(each.row for each in found.values()),
            submarket=submarket,
            hours=tuple(found[n].value for n in sorted(found)),
        )
        for (day, submarket), found in grouped.items()
        if len(found) == hours_in(day)
    ]


def _norm(norms: Norms, row: PowerHour) -> Norm:
    return Norm(row.value, norms.catalog.bounds("power.cost", "BRL/MWh"))


PLD = Source(
    name="pld",
    title=marked("CCEE hourly PLD"),
    credit="CCEE",
    feed=Feed(
        publisher="ccee",
        url=URL,
        fetch=fetch,
        brings="years",
        cadence=Cadence(cron="30 8,21 * * *", reason="CCEE posts tomorrow's prices in the evening."),  # not shown
        good_for=timedelta(minutes=5),
        every_day=EveryDay(sort=PowerDay, topic="southeast", schedule="every-day"),
    ),
    parse=parse,
    gate=GateRules(
        norm=_norm,
        checks=_hourly_checks,
        rows_per_fact=24,
        least_share_kept=1,  # a year of hours only grows
        runs_to_year_end=True,
    ),
    fold=whole_days,
    page=PAGE,
    download=marked("a year's CSV of pld_horario, which has each hour's price; not the daily or weekly means"),
    reach=timedelta(0),
    stale_after=timedelta(days=1),
    formats="Yearly CSV, datastore dump and search, wide workbook",
    unverified="The wide workbook",
)
