"""A series' published prices as one point a day, for charts."""

from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from baliza.pricing.model.headline import HEADLINE_FIELDS
from baliza.pricing.plan import Plan
from baliza.publish.board import by_line, shown_headline
from baliza.publish.language import Language
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection

_HISTORY = {"daily": timedelta(days=183), "weekly": timedelta(days=731), "monthly": timedelta(days=1827)}


class Point(NamedTuple):
    day: date
    value: Decimal
    low: Decimal | None
    high: Decimal | None


class Curve(NamedTuple):
    series: str
    title: str
    unit: str
    points: list[Point]


def usual_history(plan: Plan, series: str) -> timedelta:
    """How far back a series' chart goes: far enough for some sixty to a hundred and thirty prices."""
    return _HISTORY[plan.lead_calculator(series).schedule.rule.frequency]


def curve_of(
    database: Database,
    plan: Plan,
    selection: Selection,
    unit: str = "",
    period: str | None = None,
    language: str = "en",
) -> Curve:
    """Reads one series' published prices. With no `period`, each day gives the price of its front period."""
    series = selection.pattern
    calculator = plan.calculators_of(series)[0]
    unit = unit or calculator.shapes[0].unit
    rows = prices.latest(database, selection._replace(unit=unit, fields=HEADLINE_FIELDS))
    points = []
    for day, periods in by_line(rows)[series].items():
        headlines = {name: shown_headline(units[unit]) for name, units in periods.items()}
        priced = {name: value for name, value in headlines.items() if value is not None}
        shown = front_period(priced, day) if period is None else period
        if shown in priced:
            fields = periods[shown][unit]
            low = fields["low"].value if "low" in fields else None
            high = fields["high"].value if "high" in fields else None
            points.append(Point(day, priced[shown], low, high))
    return Curve(series, Language(language, plan).series_title(series), unit, points)


def front_period(periods: Collection[str], day: date) -> str:
    """Picks the vintage of the day's year, or else the nearest period."""
    vintage = str(day.year)
    return vintage if vintage in periods else min(periods, default="")
