"""The query: which of a report's prices are not out on some days, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from baliza import clock
from baliza.calendars.days import Span, days_between
from baliza.catalog.model import Catalog
from baliza.messages import Text, joined, message, series_name, term
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.holds import ROUTINE_SIGN_OFF, is_for_a_price
from baliza.pricing.assessment.waiting import holds_up
from baliza.pricing.audience import is_for_editors
from baliza.pricing.gaps import Gap
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.missing import Shortfall
from baliza.pricing.model.snapshot import Assessed, Snapshot
from baliza.pricing.plan import Plan
from baliza.standing.inputs import InputFates
from baliza.standing.states import HELD, PRICE_STATES, PriceState, Standing, Why
from baliza.store import prices, revised, runs
from baliza.store.database import Database
from baliza.store.lines import LineIds
from baliza.store.snapshot import StoredSnapshot

_BEFORE_CUT_OFF = message("cut-off-not-passed", "the cut-off has not passed yet")
_STATE_OF: dict[Shortfall, PriceState] = {
    "not-supplied": "not-supplied",
    "too-old": "too-old",
    "in-doubt": "in-doubt",
    "no-price": "no-price",
    "other-price": "lacks-price",
}


class _Absence(NamedTuple):
    why: Why
    series: str
    days: Set[date]
    period: str = ""


def due_time(catalog: Catalog, report: str, day: date) -> datetime:
    entry = catalog.report(report)
    return datetime.combine(day, entry.due, ZoneInfo(entry.zone))


def is_overdue(catalog: Catalog, report: str, day: date) -> bool:
    grace = timedelta(minutes=int(catalog.number("publication.grace-minutes", day)))
    return clock.now() > due_time(catalog, report, day) + grace


def standings(
    database: Database, plan: Plan, report: str, first: date, last: date, stages: Sequence[str] = ()
) -> list[Standing]:
    """Lists the prices that are not out on these days, the gravest first. `stages` are the report's, unless given."""
    query = _Query(database, plan, report, Span(first, last))
    return _gathered(query.absences(stages or plan.catalog.report(report).stages))


def standings_of_draft(database: Database, plan: Plan, report: str, gaps: Sequence[Gap], span: Span) -> list[Standing]:
    """Says how the prices that a draft leaves out will stand once it is stored."""
    query = _Query(database, plan, report, span)
    return _gathered(absence for gap in gaps for absence in query.of_gap(gap, gap.series, gap.days))


def why_of(database: Database, plan: Plan, series: str, day: date) -> Why:
    """Says where one series stands on a day."""
    calculator = plan.lead_calculator(series)
    for standing in standings(database, plan, calculator.report, day, day, [calculator.stage]):
        if series in standing.series or calculator.name in standing.series:
            return standing.why
    published = _snapshot(database, day).published(calculator.report, day, series)
    if any(row.value is not None for row in published.values()):
        return Why("published")
    if calculator.schedule.is_due(day):
        return Why("no-price")
    schedule = term(calculator.schedule.name)
    return Why("not-due", detail=message("off-its-schedule", "it is on the {schedule} schedule", schedule=schedule))


def _snapshot(database: Database, day: date, lines: LineIds | None = None) -> Snapshot:
    return StoredSnapshot(database, lines or LineIds(database), database.latest_write(), day, day)


def _gathered(absences: Iterable[_Absence]) -> list[Standing]:
    """Groups absences by their reason. A price that is absent in two states keeps only the earlier one."""
    by_state: dict[PriceState, list[_Absence]] = defaultdict(list)
    for absence in absences:
        by_state[absence.why.state].append(absence)
    grouped: dict[Why, dict[tuple[str, str], Set[date]]] = defaultdict(dict)
    taken: dict[tuple[str, str], list[Set[date]]] = defaultdict(list)
    for state in PRICE_STATES:
        for why, series, days, period in by_state[state]:
            for earlier in taken[series, period]:
                days = days - earlier
            if days:
                days_of = grouped[why]
                days_of[series, period] = days | days_of[series, period] if (series, period) in days_of else days
        for _, series, days, period in by_state[state]:
            for key in {(series, period), (series, "")}:
                taken[key].append(days)
    return [Standing(why, days_of) for why, days_of in grouped.items()]


class _Query:
    def __init__(self, database: Database, plan: Plan, report: str, span: Span) -> None:
        self._database = database
        self._plan = plan
        self._report = report
        self._span = span
        self._lines = LineIds(database)
        self._own = [each for each in plan.calculators if each.report == report]
        self._families = {each.name: each for each in reversed(self._own) if each.family}
        self._days_built_on_pending: dict[str, set[date]] = defaultdict(set)

    @cached_property
    def _inputs(self) -> InputFates:
        return InputFates(self._database, self._plan.catalog, self._span)

    def _calculator(self, series: str) -> Calculator | None:
        """Returns the first calculator of one of the report's series or families, if the catalog still has it."""
        found = self._plan.calculators_of(series)
        calculator = found[0] if found else self._families.get(series)
        return calculator if calculator and calculator.report == self._report else None

    def _is_in(self, stages: Sequence[str], series: str) -> bool:
        calculator = self._calculator(series)
        return calculator is not None and calculator.stage in stages

    def absences(self, stages: Sequence[str]) -> Iterator[_Absence]:
        """Each stage of each day is as its latest run left it, or else has not been run."""
        unseen = {stage: set(days_between(*self._span)) for stage in stages}
        for run in runs.left_out_by_runs(self._database, self._report, *self._span):
            ran = [stage for stage in stages if stage in run.stages]
            for gap in run.gaps:
                for stage in ran:
                    if days := gap.days & unseen[stage]:
                        yield from self.of_gap(gap, [each for each in gap.series if self._is_in([stage], each)], days)
            for stage in ran:
                unseen[stage] -= set(days_between(run.first, run.last))
            if not any(unseen.values()):
                break
        for stage, days in unseen.items():
            yield from self._not_run(stage, days)
        yield from (each for each in self._pending() if self._is_in(stages, each.series))
        yield from (each for each in self._withdrawn() if self._is_in(stages, each.series))

    def of_gap(self, gap: Gap, names: Iterable[str], days: Set[date]) -> Iterator[_Absence]:
        members = [member for name in names for member in self._members(name)]
        if not members:
            return
        of_input = list(self._of_input(gap, days))
        for series in members:
            yield from (_Absence(why, series, its_days) for why, its_days in of_input)
            if not gap.source and gap.cause in ("not-supplied", "quarantine"):
                yield from self._waits_for_submissions(series, days)
            yield from self._as_the_run_found(gap, series, days)

    def _members(self, name: str) -> list[str]:
        family = self._families.get(name)
        return (family.members() or [name]) if family else [name]

    def _of_input(self, gap: Gap, days: Set[date]) -> Iterator[tuple[Why, Set[date]]]:
        """Yields the days on which the input that a run lacked is in quarantine, or could not be downloaded."""
        if gap.cause not in ("not-supplied", "too-old", "quarantine"):
            return
        for file in self._inputs.stopped_files:
            if stopped := self._inputs.days_stopped(gap, file, days):
                yield Why("waits-for-file", gap.subject, kind=file.kind, gate=file.gate), stopped
        for kind in self._inputs.kinds_that_supply(gap):
            if failed := self._inputs.failed_days(kind).intersection(days):
                yield Why("download-failed", kind=kind), failed

    def _as_the_run_found(self, gap: Gap, series: str, days: Set[date]) -> Iterator[_Absence]:
        is_itself = gap.topic == series
        # Viewers read these reasons, so a price that only editors may see is not named.
        other_price = "" if is_itself or not gap.topic or is_for_editors(self._plan, gap.topic) else gap.subject
        if gap.cause == "pending" and is_itself:
            return  # `_pending` has it, with its holds
        if gap.cause == "blocked":
            yield _Absence(Why("stopped", other_price), series, days)
        elif gap.cause == "pending":
            self._days_built_on_pending[series] |= days
            yield _Absence(Why("waits-for-price", other_price), series, days)
        elif gap.cause == "awaited":
            self._days_built_on_pending[series] |= days
            yield _Absence(self._why_awaited(gap, other_price), series, days)
        elif gap.cause in _STATE_OF:
            lacks_nothing = gap.cause == "no-price" and gap.subject == series_name(series)
            why = Why(
                _STATE_OF[gap.cause], "" if lacks_nothing else gap.subject, gap.detail, kind=gap.source, since=gap.since
            )
            yield _Absence(why, series, days)
        else:  # it waited for the cut-off or for a file, and no run has come since
            yield from (_Absence(self._still_to_run(series, day), series, {day}) for day in days)

    def _why_awaited(self, gap: Gap, price: Text) -> Why:
        """Says what the price that others wait for is itself waiting for."""
        assert gap.since
        awaited = self._plan.calculators_of(gap.topic)
        if awaited and isinstance(awaited[0], Assessor):
            for file in self._inputs.stopped_files:
                if holds_up(file, awaited[0], gap.topic, gap.since):
                    return Why("waits-for-file", price, kind=file.kind, gate=file.gate)
        if prices.pending(self._database, gap.since, gap.since, gap.topic):
            return Why("waits-for-price", price)
        return Why("waits-for-price", price, since=gap.since)

    def _waits_for_submissions(self, series: str, days: Set[date], period: str = "") -> Iterator[_Absence]:
        assessor = self._calculator(series)
        if not isinstance(assessor, Assessor):
            return
        for file in self._inputs.stopped_files:
            if waiting := {day for day in days if holds_up(file, assessor, series, day)}:
                yield _Absence(Why("waits-for-file", kind=file.kind, gate=file.gate), series, waiting, period)

    def _still_to_run(self, series: str, day: date) -> Why:
        if is_overdue(self._plan.catalog, self._report, day):
            return Why("not-run")
        assessor = self._calculator(series)
        if isinstance(assessor, Assessor) and not assessor.is_past_cut_off(day, clock.now()):
            return Why("not-due", detail=_BEFORE_CUT_OFF)
        return Why("not-due")

    def _not_run(self, stage: str, days: Set[date]) -> Iterator[_Absence]:
        """A later day's run may have worked some prices of such a day out, because it needed them."""
        entry = self._plan.catalog.report(self._report)
        for day in sorted(days):
            # A report of other publishers' figures has no price that is dated on its publishing day.
            is_publishing_day = entry.dated_earlier and self._plan.catalog.schedules[entry.schedule].is_due(day)
            due = [
                each for each in self._own if each.stage == stage and (is_publishing_day or each.schedule.is_due(day))
            ]
            if not due:
                continue
            published = _snapshot(self._database, day, self._lines).published(self._report, day)
            out = {line.series for line in published}
            names = {series for each in due for series in each.members() or [each.name]} - out
            only_day = frozenset([day])
            yield from (_Absence(self._still_to_run(series, day), series, only_day) for series in names)

    def _pending(self) -> Iterator[_Absence]:
        for state in prices.pending(self._database, *self._span):
            yield from self._waits_for_submissions(state.series, {state.day}, state.period)
            if not all(map(is_for_a_price, state.holds)):
                why = Why("pending", detail=joined((each for each in state.holds if each != ROUTINE_SIGN_OFF()), "; "))
                yield _Absence(why, state.series, {state.day}, state.period)
            elif state.day not in self._days_built_on_pending[state.series]:  # else a gap has named that price
                yield _Absence(Why("waits-for-price"), state.series, {state.day}, state.period)

    def _withdrawn(self) -> Iterator[_Absence]:
        for series, period, day in revised.withdrawn(self._database, self._report, *self._span):
            yield _Absence(Why("withdrawn"), series, {day}, period)


def held_series(database: Database, plan: Plan, pending: Sequence[Assessed]) -> dict[str, date]:
    """Maps each series that is pending on these assessments' days, or waits for a price then, to its last such day."""
    if not pending:
        return {}
    days = [state.day for state in pending]
    held: dict[str, date] = {}
    for report in plan.catalog.enabled_reports:
        for standing in standings(database, plan, report, min(days), max(days)):
            if standing.why.state in HELD:
                for (series, _), its_days in standing.days_of.items():
                    held[series] = max(held.get(series, date.min), *its_days)
    return held
