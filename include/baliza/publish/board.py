"""Arranges published prices into a report's sections, with their changes. Reports and the desk both show this."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache

from baliza.catalog.entries import Section, in_language
from baliza.exact import places_of, rounded
from baliza.pricing.plan import Plan
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Price, Selection

_HEADLINES = ("value", "vwa", "average")
HEADLINE_FIELDS = (*_HEADLINES, "low", "high")
Fields = dict[str, Price]


def headline(fields: Fields) -> Decimal | None:
    """The one number that stands for a price: its value, its average, or the middle of its range."""
    if found := next((fields[name] for name in _HEADLINES if name in fields), None):
        return found.value
    if "low" in fields and "high" in fields:
        low, high = fields["low"].value, fields["high"].value
        assert low is not None and high is not None
        return rounded((low + high) / 2, places_of(low))
    return None


@dataclass
class BoardRow:
    series: str
    title: str
    period: str
    unit: str
    day: date
    fields: Fields  # in the series' own unit
    others: list[tuple[str, Decimal, str]]  # field, value and unit of what else it has
    change: Decimal | None
    by_day: dict[date, Decimal | None]

    @property
    def value(self) -> Decimal | None:
        return headline(self.fields)

    @property
    def is_midpoint(self) -> bool:
        return not any(name in self.fields for name in _HEADLINES)

    @property
    def marks(self) -> list[str]:
        rows = self.fields.values()
        return sorted(
            {flag for row in rows for flag in row.flags.split(";") if flag} | {row.status for row in rows} - {"new"}
        )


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


@cache
def _section_of(plan: Plan, report: str, series: str) -> str | None:
    sections: dict[str, Section] = plan.catalog.data.reports[report].sections
    found = plan.calculators_of(series)
    own = bool(found) and found[0].report == report
    listed = next(
        (key for key, section in sections.items() if any(fnmatchcase(series, p) for p in section.series)), None
    )
    return (listed or ("other" if own else None)) if found else None


@cache
def _shown(plan: Plan, report: str) -> tuple[tuple[str, ...], frozenset[str], dict[str, int]]:
    """The reports and schedules whose prices a report shows, and the catalog's order of its series."""
    names = [name for name in plan.series_names if _section_of(plan, report, name)]
    firsts = [plan.calculators_of(name)[0] for name in names]
    return (
        tuple({each.report for each in firsts}),
        frozenset(each.schedule.name for each in firsts),
        {name: at for at, name in enumerate(names)},
    )


def reports_shown_in(plan: Plan, report: str) -> tuple[str, ...]:
    return _shown(plan, report)[0]


def by_line(rows: Iterable[Price]) -> dict[str, dict[date, dict[str, dict[str, Fields]]]]:
    """By series, date, period, unit and field."""
    tree: dict[str, dict[date, dict[str, dict[str, Fields]]]] = defaultdict(dict)
    for row in rows:
        tree[row.series].setdefault(row.date, {}).setdefault(row.period, {}).setdefault(row.unit, {})[row.field] = row
    return tree


def board(database: Database, plan: Plan, report: str, days: list[date], language: str = "en") -> list[BoardSection]:
    """Each series' prices as of the last of `days`, and its change since before the first."""
    catalog, (reports, schedules, order) = plan.catalog, _shown(plan, report)
    ends = {}
    for name in schedules:
        schedule = catalog.schedules[name]
        latest = schedule.on_or_before(days[-1])
        is_week_of_calendar_days = len(days) > 1 and schedule.rule.every == "calendar-day"
        ends[name] = (
            latest,
            latest - timedelta(weeks=1) if is_week_of_calendar_days else schedule.previous(min(latest, days[0])),
        )
    wanted = {*days, *(day for pair in ends.values() for day in pair)}
    tree = by_line(prices.latest(database, Selection(reports=reports, days=tuple(wanted))))
    entries = catalog.data.reports[report].sections
    sections = {
        key: BoardSection(key, in_language(entry.title, language), entry.chart) for key, entry in entries.items()
    }
    sections["other"] = BoardSection("other", in_language(("Other prices", "Outros preços"), language), ())
    for series in sorted(tree, key=lambda name: (order.get(name, len(order)) * (not name.startswith("posted.")), name)):
        if (key := _section_of(plan, report, series)) is None:
            continue
        source, dated = plan.calculators_of(series)[0], tree[series]
        latest, before = ends.get(source.schedule.name, (days[-1], days[-1]))
        latest = latest if latest in dated else max((day for day in days if day in dated), default=latest)
        unit = source.shapes[0].unit
        for period, units in dated.get(latest, {}).items():
            value = headline(units.get(unit, {}))
            if value is None:
                continue
            earlier = dated.get(before, {})
            was = headline(
                earlier.get(
                    period if period in earlier or not source.single_period else max(earlier, default=""), {}
                ).get(unit, {})
            )
            by_day = {day: headline(dated[day][period].get(unit, {})) for day in days if period in dated.get(day, {})}
            title = source.title_of(series, language)
            row = BoardRow(
                series,
                title.partition(": ")[2] if _is_alone(entries.get(key), source.name) else title,
                period,
                unit,
                latest,
                units[unit],
                _others(units, unit),
                None if was is None else value - was,
                by_day,
            )
            sections[key].rows.append(row)
    return [section for section in sections.values() if section.rows]


def _is_alone(section: Section | None, family: str) -> bool:
    """Whether a section holds just this family, whose title its heading then makes needless."""
    return section is not None and section.series == (f"{family}.*",)


def _others(units: dict[str, Fields], own_unit: str) -> list[tuple[str, Decimal, str]]:
    others = []
    for unit, fields in units.items():
        if unit != own_unit and (value := headline(fields)) is not None:
            others.append(("", value, unit))
        others += [
            (name, row.value, unit)
            for name, row in fields.items()
            if name not in (*_HEADLINES, "low", "high", "delta") and row.value is not None
        ]
    return others
