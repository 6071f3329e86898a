"""Works out one report over a range of days.

Each calculator asks the evaluation for the prices that it needs. A price inside the range is worked out afresh. A price
before the range is read as published or, if no run has reached its day, worked out and published with the rest. So the
order in which days are run does not change a price.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Protocol, TypeVar

from msgspec.structs import replace

from baliza.calendars.days import DAY
from baliza.catalog.rates import rate_on
from baliza.messages import Reason, Text, message
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.corrections import submissions_had
from baliza.pricing.assessment.signoff import assess_and_sign_off
from baliza.pricing.assessment.waiting import is_to_come
from baliza.pricing.bases import InputsWithLaterBases, bases_by_market
from baliza.pricing.inputs import Inputs
from baliza.pricing.model.calculator import Calculator, Context, InputReader, Result
from baliza.pricing.model.corrections import Corrections, figure_of
from baliza.pricing.model.figures import BLOCKED, CARRIED, FROM_CATALOG, SIMULATED, Figure
from baliza.pricing.model.missing import Missing, awaited, no_price_of
from baliza.pricing.model.scope import Scope
from baliza.pricing.model.snapshot import Assessed, Snapshot, edited
from baliza.pricing.plan import Plan
from baliza.pricing.stored_prices import StoredResults
from baliza.pricing.witnesses.prices import references_strayed_from
from baliza.records.acts import Ruling
from baliza.records.line import Line

T = TypeVar("T")
_WHAT_IF = message("formula-what-if", "what-if")
_KNOWN_ONLY_UNTIL = Reason(
    "constant-known-only-until",
    "{name} is known only up to {day}; later days use {value} {unit}. "
    "Check the rate, then extend `known_until` in a catalog override.",
)
_NOT_KNOWN_YET = Reason(
    "constant-not-known-yet",
    "{name} is not known from {day}, so prices go out without it, flagged `partial`."
    " Look up the rate, and add this to a catalog override: {lines}",
)


class Recall(Protocol):
    def __call__(self, write_id: int, **changes: Any) -> Evaluation:
        """Returns the evaluation of the run that made a write, with these changes to its scope."""


class Evaluation(StoredResults):
    """The `Context` that calculators see, and the `AssessorContext` that assessors see."""

    def __init__(
        self,
        plan: Plan,
        snapshot: Snapshot,
        scope: Scope,
        recall: Recall,
        what_if: Mapping[tuple[Line, date], Decimal] | None = None,
    ) -> None:
        super().__init__(plan, snapshot, scope.report)
        self.catalog = plan.catalog
        self.scope = scope
        self._recall = recall
        self._later: Evaluation | None = None
        self.base_flags = SIMULATED if snapshot.simulated else 0
        self.corrections = Corrections(snapshot)
        self.rebased: set[tuple[str, str, date]] = set()
        self.emptied: set[tuple[str, str, date]] = set()
        self._bases = self._bases_in(plan)
        self._later_bases: frozenset[str] = frozenset()
        self.pins: dict[tuple[Line, date], Figure] = {
            (line, day): figure_of(correction)
            for day, standing in self.corrections.standing.items()
            for line, correction in standing.items()
        }
        for (line, day), value in (what_if or {}).items():
            self.pins[line, day] = Figure(line.series, value, unit=line.unit, day=day, formula=_WHAT_IF)
        # A what-if may be asked by any reader, so it never works out an assessment that is not published.
        self._assesses = what_if is None
        self.inputs: InputReader = plan.class_for(Inputs)(self, self.pins)
        self.evaluated: list[tuple[Calculator, date, Result]] = []
        self.warnings: dict[str, Text] = {}
        self._results: dict[tuple[Calculator, date], Result] = {}
        self._kept: dict[Any, Any] = {}

    def kept(self, key: Any, make: Callable[[], T]) -> T:
        """Calls `make` the first time that a key is asked for, and returns the same result after that."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def shared(self, helper: Callable[[Context], T]) -> T:
        return self.kept(helper, lambda: self.class_for(helper)(self))

    def class_for(self, todays: T) -> T:
        return self.plan.class_for(todays)

    def _bases_in(self, plan: Plan) -> Mapping[str, frozenset[str]]:
        """Returns, for each market, the bases whose later changes flow into its published assessments."""
        return bases_by_market(plan)

    def warn(self, key: str, text: Text) -> None:
        self.warnings[key] = text

    def owner(self, series: str, field: str, unit: str) -> Calculator | None:
        return self.plan.owner(series, field, unit)

    def calculators_of(self, series: str) -> list[Calculator]:
        return self.plan.calculators_of(series)

    def references_strayed_from(self, calculator: Calculator, state: Assessed) -> list[str]:
        return references_strayed_from(self, calculator, state)

    def has_base(self, series: str) -> bool:
        return series in self._bases

    def withdraws(self, line: Line, day: date) -> bool:
        """Whether an editor has withdrawn the price, or everything that it was built on."""
        price = (line.series, line.period, day)
        return price in self.emptied or self.corrections.withdraws(*price)

    def close(self) -> None:
        """Frees the results at once. Reference cycles would otherwise keep them until the next garbage collection."""
        self.__dict__.clear()

    def recalled(self, state: Assessed, rulings: Sequence[Ruling] = ()) -> Evaluation:
        """Returns the evaluation in which a published assessment was last made, with today's corrections and bases."""
        published_in = state.published_in or state.write_id
        reassessment = self.corrections.reassessment(state.series, state.period, state.day)
        if reassessment is None and not rulings:
            return self.kept((published_in, "recalled"), lambda: self._brought_up_to_date(self._recall(published_in)))
        if reassessment is None:
            then = self._recall(published_in)
            then.snapshot = edited(then.snapshot, rulings)
            return self._brought_up_to_date(then)
        seen = min(reassessment.write_id, self.scope.seen)  # a previewed reassessment has no write yet
        then = self._recall(
            published_in, seen=seen, catalog=reassessment.reassessed_with, first=state.day, last=state.day
        )
        peers = self.assessed(self.plan.lead_calculator(state.series), state.day)
        then.snapshot = edited(then.snapshot, rulings, only=submissions_had(peers))
        return self._brought_up_to_date(then)

    def _brought_up_to_date(self, then: Evaluation) -> Evaluation:
        """Makes an earlier run's evaluation use this one's corrections, prices and bases."""
        then._later = self
        then.pins.update(self.pins)
        then._later_bases = frozenset().union(*self._bases_in(then.plan).values())
        then.inputs = InputsWithLaterBases(then.inputs, now=self, bases=then._later_bases)
        return then

    def in_range(self, day: date) -> bool:
        return self.scope.first <= day <= self.scope.last

    def is_fresh(self, dated: date, day: date, frequency: str) -> bool:
        if dated == day or frequency == "parameter":
            return True
        return (day - dated).days <= self.catalog.number(f"age-limit.{frequency}", day)

    def constant(self, name: str, day: date) -> Figure:
        figure = self._kept.get((name, day))
        if figure is None:
            figure = self._kept[name, day] = self._constant(name, day)
        return figure

    def _constant(self, name: str, day: date) -> Figure:
        entry = self.catalog.data.constants[name]
        if entry.formula:
            return self.plan.derived_constants[name](self, name, day)
        rate = rate_on(self.catalog, name, day)
        if rate is None:
            raise Missing("no-price", name, message("constant-not-in-force", "the catalog has no value in force"))
        known_until = self.catalog.data.constants[rate.name].known_until
        if rate.certainty == "assumed" and known_until:
            self.warnings[f"{rate.name}|{known_until}"] = _KNOWN_ONLY_UNTIL(
                name=rate.name, day=known_until, value=rate.value, unit=rate.unit
            )
        elif rate.certainty == "unknown":
            lines = f"constants: {{{rate.name}: {{values: {{{rate.start}: ...}}}}}}"  # not shown
            self.warnings[f"{rate.name}|{rate.start}"] = _NOT_KNOWN_YET(name=rate.name, day=rate.start, lines=lines)
        return Figure(rate.name, rate.value, unit=rate.unit, day=rate.start, formula=FROM_CATALOG)

    def result(self, calculator: Calculator, day: date) -> Result:
        """Returns the calculator's prices for the day: worked out if they belong to this run, and else as stored."""
        result = self._results.get((calculator, day))
        if result is None:
            ours = calculator.report == self.scope.report and (self._assesses or not calculator.assessed)
            if ours and (self._works_afresh(calculator, day) or not self.is_settled(calculator, day)):
                result = self._evaluate(calculator, day)
                self.evaluated.append((calculator, day, result))
            else:
                result = self._stored(calculator, day)
            if self._later:
                result.prices = self._later._current_versions(calculator, day, result.prices)
            self._results[calculator, day] = result
        return result

    def _works_afresh(self, calculator: Calculator, day: date) -> bool:
        """Whether this run works the day out again. A restatement skips the stages that were run with another setup."""
        scope = self.scope
        if not self.in_range(day):
            return False
        if not scope.restating or scope.asks_for(calculator):
            return True
        return bool(scope.stages) and not self.snapshot.covered(scope.report, calculator.stage, day)

    def standing_prices(self, calculator: Calculator, day: date) -> Mapping[Line, Figure]:
        """Returns the prices of a day that is in this run, or that an earlier run has dealt with.

        An earlier day that this run pulls in does not count. Whether that day is worked out yet depends on the order
        of the work, which differs between a DAG's tasks, a command and a replay.
        """
        if self.in_range(day) or self.is_settled(calculator, day):
            return self.result(calculator, day).prices
        return {}

    def _current_versions(self, calculator: Calculator, day: date, earlier: dict[Line, Figure]) -> dict[Line, Figure]:
        """Replaces an earlier run's prices with their current versions, and drops the withdrawn ones."""
        same = self.plan.owner(calculator.members()[0], *calculator.shapes[0])
        current = self.result(same, day).prices if same else {}
        gone = {line for line in earlier if self.withdraws(line, day)}
        if same and same.assessed:
            gone |= {line for line, row in self.published(same, day).items() if row.value is None} - current.keys()
        return {line: current.get(line, figure) for line, figure in earlier.items() if line not in gone}

    def _evaluate(self, calculator: Calculator, day: date) -> Result:
        result = Result()
        try:
            if isinstance(calculator, Assessor):
                assess_and_sign_off(calculator, self, day, result)
            else:
                calculator.compute(self, day, result)
        except Missing as missing:
            result.lacks(calculator.name, missing)
        if day in self.corrections.acts_by_day and not calculator.assessed:
            self.apply_corrections(day, result)
        if self.base_flags:
            for figure in result.prices.values():
                figure.flags |= self.base_flags
        if self.scope.blocked:
            for line, figure in result.prices.items():
                if self.scope.blocks(line, day):
                    figure.flags |= BLOCKED
        return result

    def apply_corrections(self, day: date, result: Result) -> None:
        self.corrections.apply(day, result.prices)

    def price(self, calculator: Calculator, line: Line, day: date, timing: str = "") -> Figure:
        """Returns another calculator's price: the day's own, the last `before` the day, or the one `covering` it."""
        if line.series in self._later_bases and (base := self._later_base(line, day, timing)):
            return base
        schedule = calculator.schedule
        frequency = schedule.rule.frequency
        if timing == "covering":
            day = schedule.on_or_after(day)
            if day > self.scope.last and (found := self._price_after_range(calculator, line, day)):
                return found
        dated = schedule.on_or_before(day - DAY if timing == "before" else day)
        # Falling back on an older value would hide a failure in this same run.
        own_only = timing == "covering" or (
            dated == day
            and calculator.report == self.scope.report
            and (frequency == "daily" or not calculator.assessed)
        )
        gap = None
        while dated <= self.scope.last and self.is_fresh(dated, day, frequency):
            result = self.result(calculator, dated)
            if figure := result.prices.get(line):
                return replace(figure, flags=figure.flags | CARRIED) if frequency == "daily" and dated < day else figure
            self.wait_for(calculator, line, dated)
            gap = gap or result.gap_of(line.series, calculator.name)
            if own_only:
                break
            dated = schedule.previous(dated)
        if gap and not calculator.assessed:
            raise gap.again()
        raise no_price_of(line.series)

    def wait_for(self, calculator: Calculator, line: Line, day: date) -> None:
        """Raises Missing if a price that the day lacks is still to come, so that no earlier one takes its place."""
        if self._later:
            return  # a published assessment keeps the prices that it was made on
        if not self.catalog.report(calculator.report).enabled:
            return
        lead = self.plan.lead_calculator(line.series)
        is_assessment_to_come = isinstance(lead, Assessor) and self._without_warnings(
            lambda: is_to_come(lead, self, line.series, line.period, day)
        )
        if is_assessment_to_come:
            raise awaited(line.series, day)
        if calculator.assessed:
            return
        result = self.result(calculator, day)
        if result.is_stored:
            result = self.kept(
                (calculator, day, "trial"), lambda: self._without_warnings(lambda: self._evaluate(calculator, day))
            )
        if line in result.prices:
            raise awaited(line.series, day)
        gap = result.gap_of(line.series, calculator.name)
        if gap and gap.is_awaited:
            raise gap.again()

    def _without_warnings(self, trial: Callable[[], T]) -> T:
        """Works something out only to see what it would be. Its warnings are left to the run that publishes it."""
        warnings = self.warnings
        self.warnings = {}
        try:
            return trial()
        finally:
            self.warnings = warnings

    def _price_after_range(self, calculator: Calculator, line: Line, day: date) -> Figure | None:
        """Returns a stored price that is dated after the run's last day, for a period that covers one of its days."""
        return self._stored(calculator, day).prices.get(line)

    def _later_base(self, line: Line, day: date, timing: str) -> Figure | None:
        """Returns a base as the later evaluation knows it, or None if it has been withdrawn."""
        assert self._later
        owner = self._later.owner(line.series, line.field, line.unit)
        try:
            return self._later.price(owner, line, day, timing) if owner else None
        except Missing:
            return None
