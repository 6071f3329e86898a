"""The price board: a report's published prices in sections, with their changes. Editions and the desk show it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from baliza.calendars.schedules import Schedule
from baliza.catalog.entries import Section, in_language
from baliza.pricing.audience import is_for_editors
from baliza.pricing.model.headline import HEADLINE_FIELDS, headline, is_midpoint
from baliza.pricing.plan import Plan
from baliza.publish import late_references
from baliza.publish.language import Language
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Price, Selection

Fields = dict[str, Price]
Units = dict[str, Fields]
Periods = dict[str, Units]


class OtherFigure(NamedTuple):
    """A figure shown beside a price: another field or, if `field` is empty, the headline in another unit."""

    field: str
    value: Decimal
    unit: str


@dataclass
class BoardRow:
    series: str
    title: str  # without what the section's heading already says
    full_title: str
    period: str
    unit: str
    day: date
    fields: Fields  # in the series' own unit
    others: list[OtherFigure]
    change: Decimal | None
    by_day: dict[date, Decimal | None]
    is_fresh: bool  # no earlier edition has shown it

    @property
    def value(self) -> Decimal | None:
        return shown_headline(self.fields)

    @property
    def is_midpoint(self) -> bool:
        return is_midpoint(self.fields)

    @property
    def marks(self) -> list[str]:
        """Lists the price's flags, and its status unless that is `new`."""
        flags = {flag for row in self.fields.values() for flag in row.flags.split(";") if flag}
        statuses = {row.status for row in self.fields.values()} - {"new"}
        return sorted(flags | statuses)


@dataclass
class BoardSection:
    key: str
    title: str
    chart: tuple[str, ...]
    rows: list[BoardRow] = field(default_factory=list)

    @property
    def has_ranges(self) -> bool:
        return any("low" in row.fields for row in self.rows)

    @property
    def moves_daily(self) -> bool:
        return any(len(set(row.by_day.values())) > 1 for row in self.rows)


class _Shown(NamedTuple):
    """The reports and schedules whose prices a report shows, and the catalog's order of its series."""

    reports: tuple[str, ...]
    schedules: frozenset[str]
    order: dict[str, int]

    def place_of(self, series: str) -> tuple[int, str]:
        """Gives the sort key of a series: posted prices sort by name, and the rest in the catalog's order."""
        if series.startswith("posted."):
            return 0, series
        return self.order.get(series, len(self.order)), series


class _Compared(NamedTuple):
    """The day whose price is shown, and the day that its change is measured from."""

    latest: date
    before: date


def shown_headline(fields: Fields) -> Decimal | None:
    return headline({name: row.value for name, row in fields.items()}, as_shown=True)


@cache
def section_of(plan: Plan, report: str, series: str) -> str | None:
    """Returns the key of the report's section that shows the series, or None."""
    calculators = plan.calculators_of(series)
    if not calculators:
        return None
    for key, section in plan.catalog.data.reports[report].sections.items():
        if any(fnmatchcase(series, pattern) for pattern in section.series):
            return key
    return "other" if calculators[0].report == report else None


def _shown(plan: Plan, report: str) -> _Shown:
    names = [name for name in plan.series_names if section_of(plan, report, name)]
    calculators = [plan.calculators_of(name)[0] for name in names]
    return _Shown(
        reports=tuple({each.report for each in calculators}),
        schedules=frozenset(each.schedule.name for each in calculators),
        order={name: position for position, name in enumerate(names)},
    )


def reports_shown_in(plan: Plan, report: str) -> tuple[str, ...]:
    return _shown(plan, report).reports


def is_shown_in(plan: Plan, report: str, series: str) -> bool:
    """Tells whether the report's files may name the series."""
    return section_of(plan, report, series) is not None and not is_for_editors(plan, series)


def by_line(rows: Iterable[Price]) -> dict[str, dict[date, Periods]]:
    """Nests prices by series, date, period, unit and field."""
    tree: dict[str, dict[date, Periods]] = defaultdict(dict)
    for row in rows:
        tree[row.series].setdefault(row.date, {}).setdefault(row.period, {}).setdefault(row.unit, {})[row.field] = row
    return tree


def _compared(schedule: Schedule, days: list[date]) -> _Compared:
    latest = schedule.on_or_before(days[-1])
    if len(days) > 1 and schedule.rule.every == "calendar-day":
        return _Compared(latest, before=latest - timedelta(weeks=1))
    return _Compared(latest, before=schedule.previous(min(latest, days[0])))


def due_days(plan: Plan, report: str, days: list[date]) -> dict[str, date]:
    """Maps each schedule that the report shows to its last due day, up to the end of `days`."""
    return {name: plan.catalog.schedules[name].on_or_before(days[-1]) for name in _shown(plan, report).schedules}


def board(
    database: Database, plan: Plan, report: str, days: list[date], language: str = "en", *, for_editors: bool = False
) -> list[BoardSection]:
    """Builds a report's sections: each price as of the last of `days`, and its change since before the first."""
    shown = _shown(plan, report)
    compared = {name: _compared(plan.catalog.schedules[name], days) for name in shown.schedules}
    wanted = {*days, *(day for pair in compared.values() for day in pair)}
    on_time = tuple(name for name in shown.reports if not late_references.lags(plan, name))
    rows = list(prices.latest(database, Selection(reports=on_time, days=tuple(wanted)))) if on_time else []
    out = late_references.OutByDay(database, plan, days[-1])
    rows += [row for name in shown.reports if name not in on_time for row in out.rows(name)]
    tree = by_line(rows)
    entries = plan.catalog.data.reports[report].sections
    sections = {
        key: BoardSection(key, in_language(entry.title, language), entry.chart) for key, entry in entries.items()
    }
    sections["other"] = BoardSection("other", Language(language).say("Other prices"), ())
    for series in sorted(tree, key=shown.place_of):
        if (key := section_of(plan, report, series)) is None:
            continue
        if is_for_editors(plan, series) and not for_editors:
            continue
        calculator = plan.calculators_of(series)[0]
        dated = tree[series]
        latest, before = compared.get(calculator.schedule.name, _Compared(days[-1], days[-1]))
        is_fresh = latest >= days[0]
        if late_references.lags(plan, calculator.report):
            latest = max(dated)
            before = late_references.week_before(latest, dated)
            is_fresh = out.is_news(series, latest)
        elif latest not in dated:
            latest = max((day for day in days if day in dated), default=latest)
        unit = calculator.shapes[0].unit
        full_title = title = Language(language).series_title(calculator, series)
        if _is_alone(entries.get(key), calculator.name):
            _, _, title = title.partition(": ")
        for period, units in dated.get(latest, {}).items():
            value = shown_headline(units.get(unit, {}))
            if value is None:
                continue
            was = shown_headline(_earlier(dated.get(before, {}), period, calculator.single_period).get(unit, {}))
            by_day = {
                day: shown_headline(dated[day][period].get(unit, {})) for day in days if period in dated.get(day, {})
            }
            row = BoardRow(
                series=series,
                title=title,
                full_title=full_title,
                period=period,
                unit=unit,
                day=latest,
                fields=units[unit],
                others=_others(units, unit),
                change=None if was is None else value - was,
                by_day=by_day,
                is_fresh=is_fresh,
            )
            sections[key].rows.append(row)
    return [section for section in sections.values() if section.rows]


def _earlier(periods: Periods, period: str, single_period: bool) -> Units:
    """Picks an earlier day's price for the period. A series with one period at a time is compared across its roll."""
    if single_period and period not in periods:
        period = max(periods, default="")
    return periods.get(period, {})


def _is_alone(section: Section | None, family: str) -> bool:
    """Tells whether a section holds only this family, so that its rows need not repeat the family's title."""
    return section is not None and section.series == (f"{family}.*",)


def _others(units: Units, own_unit: str) -> list[OtherFigure]:
    others = []
    for unit, fields in units.items():
        if unit != own_unit and (value := shown_headline(fields)) is not None:
            others.append(OtherFigure("", value, unit))
        for name, row in fields.items():
            if name not in (*HEADLINE_FIELDS, "delta") and row.value is not None:
                others.append(OtherFigure(name, row.value, unit))
    return others
