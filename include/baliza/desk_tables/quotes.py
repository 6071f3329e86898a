"""The desk's licensed quotes, in a long table or a wide one."""

import re
from contextlib import suppress
from functools import cache, partial

from baliza.catalog.entries import Input, Range, in_language
from baliza.catalog.entries.profiles import Profile
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, NotFoundError
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import DATE, NO_PERIODS, PERIOD, SERIES, VALUE
from baliza.intake.declaration import DeskTable
from baliza.intake.layout.headers import BRACKETS
from baliza.intake.layout.profiles import stated_series
from baliza.intake.parse import dates
from baliza.intake.qualifier_columns import UNIT
from baliza.intake.read_state import WideColumn
from baliza.intake.reader import Column, Row, Upload, read_desk_table
from baliza.messages import column_name, marked, message, series_name
from baliza.names import slug, unknown
from baliza.records.benchmarks import Quote

_GAP = re.compile(r"[\s@(\[]+|$")


@cache
def _series_by_name(catalog: Catalog) -> dict[str, str]:
    """Maps the slug of each input's name, and of each title that only one input has, to that input."""
    owners: dict[str, set[str]] = {}
    for name, entry in catalog.data.inputs.items():
        for language in ("en", "pt"):
            owners.setdefault(slug(in_language(entry.title, language)), set()).add(name)
    by_title = {title: min(names) for title, names in owners.items() if len(names) == 1}
    return by_title | {slug(name): name for name in catalog.data.inputs}


def _period(text: str) -> str:
    with suppress(ValueError):
        if re.search(r"\d\d", text):
            return dates.read_period(text.strip())
    return ""


def _with_period(cells: dict[str, str], rest: str) -> WideColumn:
    """Makes a wide column, taking any contract month and unit from the rest of its header."""
    pieces: list[str] = []
    for part in (BRACKETS.sub(" ", rest).strip(" @-"), *BRACKETS.findall(rest)):
        pieces += [part] if _period(part) else part.split()
    for piece in pieces:
        if period := _period(piece):
            pieces.remove(piece)
            return WideColumn({**cells, "period": period}, " ".join(pieces))
    return WideColumn({**cells}, " ".join(pieces))


def _wide_column_of(catalog: Catalog, text: str, profile: Profile) -> WideColumn | None:
    tickers = {slug(ticker) for ticker in profile.series}
    for gap in reversed(list(_GAP.finditer(text))):
        name = text[: gap.start()]
        if slug(name) in tickers or slug(name) in _series_by_name(catalog):
            return _with_period({"series": name}, text[gap.start() :])
    for month_first in (False, True):
        with suppress(ValueError):
            dates.read_date(text, month_first)
            return WideColumn({"date": text}, "")
    wide = _with_period({}, text)
    return wide if wide.cells and not re.search(r"[a-z]\.[a-z]", wide.qualifier_text) else None


def series_of(catalog: Catalog, row: Row) -> str:
    """The series that a row names. Its cell may hold a name, a title or SERIES@PERIOD."""
    name, _, _ = (row["series"] or "").lower().partition("@")
    return name if name in catalog.data.inputs else _series_by_name(catalog).get(slug(name), name)


def _period_of(row: Row) -> str:
    _, _, text = row["series"].partition("@")
    period = dates.read_period(text) if text else row["period"] or ""
    if row["period"] not in (None, period):
        raise BadValueError(
            message(
                "quote-periods-disagree",
                "its series is for {of_series}, and its period is {period}",
                of_series=period,
                period=row["period"],
            )
        )
    return period


def check_stated_series(catalog: Catalog, stated: str) -> None:
    """Refuses a --series that names something other than a quoted input."""
    quoted = [name for name, entry in catalog.data.inputs.items() if entry.feed == "quotes"]
    for series in stated_series(stated).values():
        if series_of(catalog, {"series": series}) not in quoted:
            raise NotFoundError(unknown("series", series, quoted))


def quote_columns(catalog: Catalog) -> list[Column]:
    def entry_of(row: Row) -> Input | None:
        return catalog.data.inputs.get(series_of(catalog, row))

    def plausible(row: Row) -> Range | None:
        entry = entry_of(row)
        return catalog.bounds(series_of(catalog, row), entry.unit) if entry else None

    def unit(row: Row) -> TargetUnit | None:
        entry = entry_of(row)
        if entry is None:
            return None
        # A price in dollars is an international one, and holds no Brazilian tax.
        return TargetUnit(entry.unit, tax_basis="" if entry.unit.startswith("BRL") else "without-taxes")

    def is_monthly(row: Row) -> bool:
        entry = entry_of(row)
        return entry is not None and entry.frequency in ("monthly", "parameter")

    return [
        DATE._replace(monthly=is_monthly, of_history=True),
        SERIES,
        VALUE._replace(plausible=plausible, unit=unit, of_history=True),
        PERIOD,
        UNIT._replace(help=marked("converted to the series' own")),
    ]


def parse_quotes(upload: Upload) -> list[Quote]:
    catalog = upload.catalog
    inputs = catalog.data.inputs
    only_series = stated_series(upload.series).get("")
    wanted = series_of(catalog, {"series": only_series})

    def build(row: Row) -> Quote:
        name = series_of(catalog, row)
        if name not in inputs:
            raise BadValueError(
                unknown("series", name, (key for key, entry in inputs.items() if entry.feed == "quotes"))
            )
        if wanted and name != wanted:
            raise BadValueError(
                message(
                    "quote-of-other-series",
                    "it is of {series}, and the file was loaded as {stated}",
                    series=series_name(name),
                    stated=series_name(wanted),
                )
            )
        entry = inputs[name]
        period = _period_of(row)
        if entry.feed != "quotes":
            raise BadValueError(
                message(
                    "quote-of-publishers-series",
                    "{series} comes from its publisher's own file, not from quotes",
                    series=series_name(name),
                )
            )
        if period and not entry.by_period:
            raise BadValueError(NO_PERIODS(series=series_name(name)))
        if entry.by_period and not period and name not in catalog.data.markets:
            raise BadValueError(
                message(
                    "quote-needs-period",
                    "{series} needs its contract month in `{column}`",
                    series=series_name(name),
                    column=column_name("period"),
                )
            )
        return Quote(
            day=row["date"], row=row["row"], sheet=row["sheet"], series=name, value=row["value"], period=period
        )

    return read_desk_table(upload, "quotes", quote_columns(catalog), build, read_wide=partial(_wide_column_of, catalog))


QUOTES = DeskTable(
    name="quotes",
    title=marked("Licensed quotes"),
    parse=parse_quotes,
    columns=quote_columns,
)
