"""How many series are out on a day, what holds the others up, and which files would publish more.

A run names the first input that a series lacks. This lists them all, also before any run, so that one round of
loading is enough.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from baliza.kinds import KINDS, SOURCES, stale_after
from baliza.messages import Text
from baliza.pricing.audience import is_for_editors
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.missing import Missing
from baliza.publish.dictionary import known_series
from baliza.records.benchmarks import Quote
from baliza.records.submissions import Deal
from baliza.standing.query import standings
from baliza.standing.states import FAULTS, HELD, Why
from baliza.store import prices, runs
from baliza.store.prices import Selection
from baliza.workspace import Workspace, pricing

_DEALS = "deals:"
_SUBMISSIONS_LAST = timedelta(days=45)  # longer than the longest gap of any schedule
_LONGEST_LAG = timedelta(days=100)
_OPTIONAL_KINDS = ("routes", "plant-fuels", "contracts")  # the catalog serves until the desk has its own
_KIND_OF_FEED = {"ptax-close": "ptax", "ptax-by-13h": "ptax"}


class Need(NamedTuple):
    """A kind of file, or one quote or product in it."""

    kind: str
    item: str = ""


class MissingKind(NamedTuple):
    """A kind of file that series wait for. Some of those series may also wait for another kind."""

    kind: str
    title: str
    series: frozenset[str]
    items: dict[str, int]  # the series that wait for each quote or product, most first
    has_template: bool
    publisher: str  # empty for a desk table
    address: str
    is_fetched: bool


class Coverage(NamedTuple):
    day: date
    series: int  # as many as the list of series has
    published: int  # those with a recent price
    held_up: dict[Text, int]  # how many of the rest are pending, stopped or short of an input, by the reason
    missing: list[MissingKind]  # the one that most series wait for first


class _Lacks:
    """Says what each calculator lacks on one day, from what is stored. It works out no price."""

    def __init__(self, workspace: Workspace, day: date) -> None:
        self._catalog = workspace.catalog
        self._database = workspace.database
        self._day = day
        self._evaluation = workspace.evaluation(workspace.scope(next(iter(self._catalog.data.reports)), day, day))
        self._snapshot = self._evaluation.snapshot
        self._writes = defaultdict(list)
        for write in runs.writes_after(workspace.database, 0, KINDS):
            self._writes[write.kind].append(write)
        self.published = cache(self._published)
        self._published_lately = cache(self._series_of_late)
        self._needs_of = cache(self._needs)
        self._lacked = cache(self._need_behind)

    def _published(self, calculator: Calculator) -> set[str]:
        """The calculator's series that have a price on one of its last two days. Today's run may still be to come."""
        if self._catalog.report(calculator.report).dated_earlier:
            return self._published_lately(calculator.report).intersection(calculator.members())
        latest = calculator.schedule.on_or_before(self._day)
        days = (latest, calculator.schedule.previous(latest))
        return {line.series for day in days for line, _ in self._evaluation.published_figures(calculator, day)}

    def _series_of_late(self, report: str) -> set[str]:
        """The series with a price in the last 100 days, for a report whose figures come out weeks after their dates."""
        selection = Selection(first=self._day - _LONGEST_LAG, last=self._day, reports=(report,))
        return {row.series for row in prices.latest(self._database, selection)}

    def _has_kind(self, kind: str) -> bool:
        age_limit = _SUBMISSIONS_LAST if kind == "freight" else None
        if kind in SOURCES:
            age_limit = stale_after(self._catalog, SOURCES[kind])
        oldest = self._day - age_limit if age_limit else date.min
        return any(write.first_day <= self._day and write.last_day >= oldest for write in self._writes[kind])

    def _has_input(self, name: str) -> bool:
        periods = [""]
        if self._catalog.data.inputs[name].by_period:
            topics = [topic.partition("@") for topic in self._snapshot.topics(Quote)]
            periods += [period for series, _, period in reversed(topics) if series == name]
        for period in periods:
            try:
                self._evaluation.inputs.on(name, self._day, period)
            except Missing:
                continue
            return True
        return False

    def _need_behind(self, name: str) -> Need | None:
        """What to load for one of a calculator's inputs. None if nothing is lacking, or it is another price."""
        data = self._catalog.data
        if name.startswith(_DEALS):
            product = name.removeprefix(_DEALS)
            deals = self._snapshot.latest(Deal, product, self._day)
            return None if deals and self._day - deals[0].day <= _SUBMISSIONS_LAST else Need("deals", product)
        if name in data.inputs and name not in data.markets:
            feed = data.inputs[name].feed
            if self._has_input(name):
                return None
            if feed == "posted":
                return Need(name.split(".")[1])
            return Need("quotes", name) if feed == "quotes" else Need(_KIND_OF_FEED.get(feed, feed))
        if name in KINDS and name not in _OPTIONAL_KINDS and not self._has_kind(name):
            return Need(name)
        return None

    def _inputs(self, calculator: Calculator) -> Iterable[str]:
        data = self._catalog.data
        if calculator.assessed and calculator.name in data.markets:
            return [f"{_DEALS}{data.markets[calculator.name].product}"]  # other inputs matter to some deals only
        formula = data.formulas.get(calculator.name)
        if formula and formula.formula_until:
            in_force = min((last for last in formula.formula_until if last >= self._day), default=None)
            text = formula.formula_until[in_force] if in_force else formula.formula
            return [name for name in calculator.inputs if f"{{{name}" in text]
        return calculator.inputs

    def _needs(self, calculator: Calculator) -> set[Need]:
        needs = {need for name in self._inputs(calculator) if (need := self._lacked(name))}
        if calculator.assessed:
            return needs
        for need in list(needs):
            entry = self._catalog.data.inputs.get(need.item)
            if entry and entry.stand_in:
                needs.add(Need("fred" if entry.stand_in.fred else "eia"))
        for other in calculator.needs:
            if not self.published(other):
                needs |= self._needs_of(other)
        return needs

    def of_series(self, series: str, calculator: Calculator) -> set[Need]:
        needs = self._needs_of(calculator)
        # A series with a source in its name, such as posted.acelen.*, needs that source alone.
        named = calculator.inputs & SOURCES.keys() & set(series.split(".")) if calculator.family else None
        return {need for need in needs if need.kind in named} if named else needs


def _missing_kind(kind: str, waiting: dict[str, set[str]]) -> MissingKind:
    source = SOURCES.get(kind)
    address = source.address if source else ""
    items = sorted(filter(None, waiting), key=lambda item: (-len(waiting[item]), item))
    return MissingKind(
        kind=kind,
        title=KINDS[kind].title,
        series=frozenset().union(*waiting.values()),
        items={item: len(waiting[item]) for item in items},
        has_template=source is None,
        publisher=source.credit if source else "",
        address=address,
        is_fetched=bool(source and source.feed),
    )


def _held_up(workspace: Workspace, leads: Mapping[str, Calculator], day: date) -> dict[str, Why]:
    """Says why, for each series that a fault or a hold keeps back on its last due day."""
    series_due = defaultdict(set)
    for series, lead in leads.items():
        series_due[lead.report, lead.schedule.on_or_before(day)].add(series)
    found: dict[str, Why] = {}
    for (report, due), names in series_due.items():
        for standing in standings(workspace.database, workspace.plan, report, due, due):
            if standing.why.state in (*FAULTS, *HELD):
                found = dict.fromkeys(names.intersection(standing.series), standing.why) | found
    return found


def coverage(workspace: Workspace, day: date, reports: Collection[str] = (), *, for_editors: bool = True) -> Coverage:
    """What is published and what is missing on a day, in these reports or in all that are switched on."""
    plan = workspace.plan
    wanted = reports or workspace.catalog.enabled_reports
    names = known_series(plan, prices.series_names(workspace.database))
    leads = {
        series: plan.lead_calculator(series) for series in names if for_editors or not is_for_editors(plan, series)
    }
    leads = {series: lead for series, lead in leads.items() if lead.report in wanted}
    waiting: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    reasons = _held_up(workspace, leads, day)
    published = 0
    with pricing():
        lacks = _Lacks(workspace, day)
        for series, lead in leads.items():
            if series in lacks.published(lead) and series not in reasons:
                published += 1
                continue
            for need in lacks.of_series(series, lead):
                waiting[need.kind][need.item].add(series)
    switched_on = [kind for kind in waiting if kind in KINDS and workspace.catalog.source(kind).enabled]
    missing = [_missing_kind(kind, waiting[kind]) for kind in switched_on]
    missing.sort(key=lambda each: (-len(each.series), each.kind))
    held_up = Counter(why.brief() for why in reasons.values())
    return Coverage(day, series=len(leads), published=published, held_up=dict(held_up.most_common()), missing=missing)
