"""The price board: a report's published prices in sections, with their changes. Editions and the desk show it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.schedules import Schedule
from baliza.catalog.entries import Section, in_language
from baliza.exact import places_of, rounded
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
A_WEEK = range(5, 10)  # days between two weekly prices: a holiday can end a week early
_SMALL_FIGURE = 10  # a figure under this is printed with at least three decimals, if it has them


class OtherFigure(NamedTuple):
    """A figure shown beside a price: another field or, if `field` is empty, the headline in another unit."""

    field: str
    value: Decimal
    unit: str


class EarlierPrice(NamedTuple):
    day: date
    period: str
    value: Decimal
    is_period_before: bool  # it is one day, week or month earlier, as the reader of the change would take it to be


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
    earlier: EarlierPrice | None  # what its change is measured from
    by_day: dict[date, Decimal | None]
    is_fresh: bool  # no earlier edition has shown it

    @property
    def value(self) -> Decimal | None:
        return shown_headline(self.fields)

    @property
    def change(self) -> Decimal | None:
        return None if self.earlier is None or self.value is None else self.value - self.earlier.value

    @property
    def compares_like_periods(self) -> bool:
        """Whether its change is on the period before, and for the same delivery."""
        return self.earlier is not None and self.earlier.is_period_before and self.earlier.period == self.period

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


def _shown(plan: Plan, report: str) -> _Shown:
    names = [name for name in plan.series_names if plan.section_of(report, name)]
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
    return plan.section_of(report, series) is not None and not is_for_editors(plan, series)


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


def as_printed(plan: Plan, row: Price) -> Price:
    """Rounds a reference, which may have six decimals, to those of its unit. The files keep every digit."""
    if row.value is None:
        return row
    places = max(plan.catalog.decimals_of(row.unit), 3 if abs(row.value) < _SMALL_FIGURE else 0)
    return row._replace(value=rounded(row.value, places)) if places_of(row.value) > places else row


def _is_period_before(schedule: Schedule, compared: _Compared, *, on_the_week: bool) -> bool:
    if on_the_week:
        return (compared.latest - compared.before).days in A_WEEK
    # A publisher may date a holiday's week on another of its days.
    slack = timedelta(days=0 if schedule.rule.frequency == "daily" else 2)
    return compared.before >= schedule.previous(compared.latest) - slack


def rows_of(
    plan: Plan,
    series: str,
    dated: dict[date, Periods],
    days: list[date],
    *,
    before: date,
    on_the_week: bool,
    code: str,
    is_fresh: bool = False,
) -> Iterator[BoardRow]:
    """Yields a row for each period that the series has on the last of `days`, with its change since `before`."""
    calculator = plan.lead_calculator(series)
    language = Language(code, plan)
    latest = days[-1]
    unit = calculator.shapes[0].unit
    earlier_periods = dated.get(before, {})
    for period, units in dated.get(latest, {}).items():
        if shown_headline(units.get(unit, {})) is None:
            continue
        earlier_period = period
        if calculator.single_period and period not in earlier_periods:  # it is compared across its roll
            earlier_period = max(earlier_periods, default="")
        earlier = None
        if (was := shown_headline(earlier_periods.get(earlier_period, {}).get(unit, {}))) is not None:
            is_usual = _is_period_before(calculator.schedule, _Compared(latest, before), on_the_week=on_the_week)
            earlier = EarlierPrice(before, earlier_period, was, is_period_before=is_usual)
        priced_days = [day for day in days if period in dated.get(day, {})]
        yield BoardRow(
            series=series,
            title=language.render(calculator.title_of(series)),
            full_title=language.series_title(series),
            period=period,
            unit=unit,
            day=latest,
            fields=units[unit],
            others=_others(units, unit),
            earlier=earlier,
            by_day={day: shown_headline(dated[day][period].get(unit, {})) for day in priced_days},
            is_fresh=is_fresh,
        )


def _empty_sections(plan: Plan, report: str, language: str) -> dict[str, BoardSection]:
    entries = plan.catalog.data.reports[report].sections
    sections = {
        key: BoardSection(key, in_language(entry.title, language), entry.chart) for key, entry in entries.items()
    }
    return sections | {"other": BoardSection("other", Language(language).say("Other prices"), ())}


def board(
    database: Database,
    plan: Plan,
    report: str,
    days: list[date],
    language: str = "en",
    *,
    for_editors: bool = False,
    also: Iterable[BoardRow] = (),
) -> list[BoardSection]:
    """Builds a report's sections: each price as of the last of `days`, and its change since before the first.

    A row of `also` is shown if the report has its series, and the days have no price of it.
    """
    shown = _shown(plan, report)
    compared = {name: _compared(plan.catalog.schedules[name], days) for name in shown.schedules}
    wanted = {*days, *(day for pair in compared.values() for day in pair)}
    on_time = tuple(name for name in shown.reports if not late_references.lags(plan, name))
    found = list(prices.latest(database, Selection(reports=on_time, days=tuple(wanted)))) if on_time else []
    out = late_references.OutByDay(database, plan, days[-1])
    found += [as_printed(plan, row) for name in shown.reports if name not in on_time for row in out.rows(name)]
    rows: dict[str, list[BoardRow]] = {}
    for series, dated in by_line(found).items():
        if plan.section_of(report, series) is None:
            continue
        calculator = plan.lead_calculator(series)
        latest, before = compared.get(calculator.schedule.name, _Compared(days[-1], days[-1]))
        is_fresh = latest >= days[0]
        on_the_week = len(days) > 1
        if late_references.lags(plan, calculator.report):
            latest = max(dated)
            before = late_references.week_before(latest, dated)
            is_fresh = out.is_news(series, latest)
            on_the_week = on_the_week or calculator.schedule.rule.frequency != "monthly"
        elif latest not in dated:
            latest = max((day for day in days if day in dated), default=latest)
        its_days = [*(day for day in days if day < latest), latest]
        its_rows = rows_of(
            plan, series, dated, its_days, before=before, on_the_week=on_the_week, code=language, is_fresh=is_fresh
        )
        rows[series] = list(its_rows)
    for row in also:
        rows[row.series] = rows.get(row.series) or [row]
    entries = plan.catalog.data.reports[report].sections
    sections = _empty_sections(plan, report, language)
    for series in sorted(rows, key=shown.place_of):
        key = plan.section_of(report, series)
        if key is None or (is_for_editors(plan, series) and not for_editors):
            continue
        for row in rows[series]:
            if _is_alone(entries.get(key), plan.lead_calculator(series).name):
                row = replace(row, title=row.title.partition(": ")[2])
            sections[key].rows.append(row)
    return [section for section in sections.values() if section.rows]


def unlike_note(row: BoardRow, language: Language) -> str:
    """Says what a change is measured from, where a reader would not guess it."""
    earlier = row.earlier
    if earlier is None or row.compares_like_periods:
        return ""
    if earlier.period != row.period:
        return language.say("on {period}", period=language.period(earlier.period))
    return language.say("since {day}", day=language.date(earlier.day, "d MMM"))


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
