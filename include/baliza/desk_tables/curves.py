"""The desk's forward curves, in a long table or a wide one. They serve budgets, and set no price."""

import re
from contextlib import suppress
from functools import cache, partial

from baliza.calendars.days import month_name
from baliza.catalog.entries import Range, in_language
from baliza.catalog.entries.profiles import Profile
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.columns import TargetUnit, choices
from baliza.intake.common_columns import DATE, VALUE
from baliza.intake.declaration import DeskTable
from baliza.intake.layout.headers import BRACKETS
from baliza.intake.parse import dates
from baliza.intake.parse.qualifiers import NO_QUALIFIERS
from baliza.intake.read_state import WideColumn
from baliza.intake.reader import Column, Row, Upload, read_desk_table
from baliza.messages import marked, message
from baliza.names import slug
from baliza.pricing.gas.contracts import BRENT, FX, HENRY_HUB
from baliza.pricing.gas.forecast import curve_bounds, forecast_unit
from baliza.records.benchmarks import CurvePoint
from baliza.translation import LANGUAGES

_EVERYDAY_NAMES = {"brent": BRENT, "hh": HENRY_HUB, "dolar": FX, "cambio": FX, "ptax": FX, "usd-brl": FX, "fx": FX}


@cache
def _series_by_name(catalog: Catalog) -> dict[str, str]:
    by_name = choices(igpm="igp-m, index.igpm", ipca="index.ipca") | _EVERYDAY_NAMES
    for name in (BRENT, HENRY_HUB, FX):
        titles = [in_language(catalog.data.inputs[name].title, language) for language in LANGUAGES]
        by_name |= dict.fromkeys(map(slug, (name, *titles)), name)
    return by_name


def curve_columns(catalog: Catalog) -> list[Column]:
    def plausible(row: Row) -> Range | None:
        return curve_bounds(catalog, row["series"]) if row["series"] else None

    def unit(row: Row) -> TargetUnit | None:
        return TargetUnit(forecast_unit(catalog, row["series"]), table_takes=("period",)) if row["series"] else None

    return [
        DATE._replace(aliases=f"{DATE.aliases}, data da curva, curve date, as of", help=marked("the curve's own day")),
        Column("series", "text", aliases="série, nome, name", need="value", choices=_series_by_name(catalog)),
        Column("month", "month", aliases="mês, período, period, vencimento, delivery month", need="value"),
        VALUE._replace(
            plausible=plausible, unit=unit, help=marked("the month's mean or, for an index, its percent in the month")
        ),
    ]


def _wide_column_of(catalog: Catalog, header: str, profile: Profile) -> WideColumn | None:
    """Reads a header that names a series or a month, with any unit in brackets."""
    name = BRACKETS.sub(" ", header).strip()
    unit = ", ".join(BRACKETS.findall(header))
    if series := _series_by_name(catalog).get(slug(profile.series.get(name, name))):
        return WideColumn({"series": series}, unit)
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d", dates.read_period(name)):
            return WideColumn({"month": name}, unit)
    return None


def _point_of(row: Row) -> CurvePoint:
    if row.get("value:stated", NO_QUALIFIERS).period not in ("", "month"):
        raise BadValueError(message("curve-value-not-monthly", "a curve's value must be that of one month"))
    return CurvePoint(
        day=row["date"],
        row=row["row"],
        sheet=row["sheet"],
        series=row["series"],
        period=month_name(row["month"]),
        value=row["value"],
    )


def parse_curves(upload: Upload) -> list[CurvePoint]:
    catalog = upload.catalog
    read_wide = partial(_wide_column_of, catalog)
    points = read_desk_table(upload, "curves", curve_columns(catalog), _point_of, read_wide=read_wide)
    for day in sorted({point.day for point in points if point.day > upload.received_on}):
        upload.account.warn(message("curve-dated-ahead", "no budget uses the curve of {day} until that day", day=day))
    return points


CURVES = DeskTable(
    name="curves",
    title=marked("Forward curves"),
    parse=parse_curves,
    columns=curve_columns,
)
