"""One working-out of a report over a range of days.

A price asks the evaluation for what it needs. Inside the range that is worked out afresh. Before the range it is read
as published or, if no run has reached that day, worked out and published with the rest. So the order in which days
are run does not change a price.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from msgspec.structs import replace

from baliza.calendars.days import DAY
from baliza.catalog.model import in_force
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.signoff import assess_and_sign_off
from baliza.pricing.calculator import Calculator, Result
from baliza.pricing.figures import BLOCKED, CARRIED, PENDING, SIMULATED, Figure, Missing, flags_from
from baliza.pricing.inputs import Inputs
from baliza.pricing.plan import Plan
from baliza.pricing.scope import Scope
from baliza.pricing.snapshot import Assessed, PublishedValue, Snapshot
from baliza.records.acts import Correction
from baliza.records.line import Line, line_of

T = TypeVar("T")
CORRECTION = "correction"


class Evaluation:
    """The `Context` that calculators see, and the `AssessorContext` that assessors see."""

    def __init__(
        self,
        plan: Plan,
        snapshot: Snapshot,
        scope: Scope,
        recall: Callable[[int], Evaluation],
        what_if: Mapping[tuple[Line, date], Decimal] | None = None,
    ) -> None:
        self.plan = plan
        self.catalog = plan.catalog
        self.snapshot = snapshot
        self.scope = scope
        self._recall = recall  # the evaluation of the run that made a write
        self._later: Evaluation | None = None
        self.base_flags = SIMULATED if snapshot.simulated else 0
        self.corrections: dict[date, dict[Line, Correction]] = defaultdict(dict)
        self.pins: dict[tuple[Line, date], Figure] = {}
        for fix in snapshot.table(Correction):
            self.corrections[fix.day][fix.line] = fix
            self.pins[fix.line, fix.day] = Figure(
                fix.series, fix.value, unit=fix.unit, day=fix.day, formula=CORRECTION, facts=(fix,)
            )
        for (line, day), value in (what_if or {}).items():
            self.pins[line, day] = Figure(line.series, value, unit=line.unit, day=day, formula="what-if")
        # A what-if may be asked by any reader, so it never works out an assessment that is not published.
        self._assesses = what_if is None
        self.inputs = Inputs(self, self.pins)
        self.evaluated: list[tuple[Calculator, date, Result]] = []
        self.warnings: dict[str, str] = {}
        self._results: dict[tuple[Calculator, date], Result] = {}
        self._published: dict[tuple[str, date], dict[Calculator | None, dict[Line, PublishedValue]]] = {}
        self._assessed: dict[tuple[str, date], dict[Calculator | None, list[Assessed]]] = {}
        self._kept: dict[Any, Any] = {}

    def kept(self, key: Any, make: Callable[[], T]) -> T:
        """Work that several prices share, done once."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def warn(self, key: str, text: str) -> None:
        self.warnings[key] = text

    def owner(self, series: str, field: str, unit: str) -> Calculator | None:
        return self.plan.owner(series, field, unit)

    def close(self) -> None:
        """Let go of the results now: reference cycles would keep them until a collection."""
        self.__dict__.clear()

    def recalled(self, write_id: int) -> Evaluation:
        """The evaluation of the run that made a write, with this one's corrections flowing into it."""
        then = self._recall(write_id)
        then._later = self
        then.pins.update(self.pins)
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
        version = in_force(entry.values, day)
        if version is None:
            raise Missing(name, "the catalog has no value in force")
        if entry.known_until and day > entry.known_until:
            self.warnings[f"{name}|{entry.known_until}"] = (
                f"{name} is known only up to {entry.known_until}; later days use {version.value} {entry.unit}. "
                "Check the rate, then extend `known_until` in a catalog override."
            )
        return Figure(name, version.value, unit=entry.unit, day=version.start, formula="catalog")

    def published(self, calculator: Calculator, day: date) -> Mapping[Line, PublishedValue]:
        """What an earlier run published for the calculator and day."""
        key = (calculator.report, day)
        if key not in self._published:
            grouped = self._published[key] = defaultdict(dict)
            for line, value in self.snapshot.published(*key).items():
                grouped[self.plan.owner(line.series, line.field, line.unit)][line] = value
        return self._published[key].get(calculator, {})

    def assessed(self, calculator: Calculator, day: date) -> list[Assessed]:
        """The stored states of the calculator's assessments for the day."""
        key = (calculator.report, day)
        if key not in self._assessed:
            grouped = self._assessed[key] = defaultdict(list)
            for state in self.snapshot.assessed(*key).values():
                grouped[self.plan.owner(state.series, "low", state.unit)].append(state)
        return self._assessed[key].get(calculator, [])

    def is_settled(self, calculator: Calculator, day: date) -> bool:
        """Whether an earlier run has dealt with this day."""
        return bool(
            self.snapshot.covered(calculator.report, calculator.stage, day)
            or self.published(calculator, day)
            or self.assessed(calculator, day)
        )

    def result(self, calculator: Calculator, day: date) -> Result:
        """The calculator's prices for the day: worked out if they are this run's to give, else as stored."""
        result = self._results.get((calculator, day))
        if result is None:
            ours = calculator.report == self.scope.report and (self._assesses or not calculator.assessed)
            if ours and (self.in_range(day) or not self.is_settled(calculator, day)):
                result = self._evaluate(calculator, day)
            else:
                result = self._stored(calculator, day)
            if self._later:
                same = self._later.plan.owner(calculator.members()[0], *calculator.shapes[0])
                current = self._later.result(same, day).prices if same else {}
                result.prices = {line: current.get(line, figure) for line, figure in result.prices.items()}
            self._results[calculator, day] = result
        return result

    def _evaluate(self, calculator: Calculator, day: date) -> Result:
        result = Result()
        try:
            if isinstance(calculator, Assessor):
                assess_and_sign_off(calculator, self, day, result)
            else:
                calculator.compute(self, day, result)
        except Missing as missing:
            result.lacks(calculator.name, missing)
        if day in self.corrections:
            self.apply_corrections(day, result)
        if self.base_flags or self.scope.blocked:
            for line, figure in result.prices.items():
                figure.flags |= self.base_flags
                if self.scope.blocks(line, day):
                    figure.flags |= BLOCKED
        self.evaluated.append((calculator, day, result))
        return result

    def apply_corrections(self, day: date, result: Result) -> None:
        for line, fix in self.corrections.get(day, {}).items():
            if figure := result.prices.get(line):
                result.prices[line] = replace(
                    figure, value=fix.value, formula=CORRECTION, terms=(), method=CORRECTION, facts=(fix,)
                )

    def published_figures(self, calculator: Calculator, day: date) -> Iterator[tuple[Line, Figure]]:
        for line, row in self.published(calculator, day).items():
            if row.value is not None:
                figure = Figure(
                    line.series,
                    row.value,
                    unit=line.unit,
                    day=day,
                    flags=flags_from(row.flags),
                    method=row.method,
                    line=line,
                )
                yield line, figure

    def _stored(self, calculator: Calculator, day: date) -> Result:
        """The published prices, and the pending ones flagged as such."""
        result = Result()
        for state in self.assessed(calculator, day):
            if state.state != "pending":
                continue
            for field, value in state.values.items():
                line = line_of(state.series, state.period, field, state.unit)
                result.prices[line] = Figure(
                    line.series, value, unit=line.unit, day=day, flags=state.flags | PENDING, line=line
                )
        result.prices.update(self.published_figures(calculator, day))
        return result

    def price(self, calculator: Calculator, line: Line, day: date, timing: str = "") -> Figure:
        """Another price: the day's own, the last one `before` it, or the one whose period is `covering` it."""
        schedule = calculator.schedule
        frequency = schedule.rule.frequency
        if timing == "covering":
            day = schedule.on_or_after(day)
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
            gap = gap or result.gaps.get(line.series) or result.gaps.get(calculator.name)
            if own_only:
                break
            dated = schedule.previous(dated)
        if gap and not calculator.assessed:
            raise gap.again()
        raise Missing(line.series, "no price is published")

    def price_or_quote(self, calculator: Calculator, line: Line, day: date) -> Figure:
        """A market's price, or the desk's quote for it where that is newer."""
        found = []
        failure = None
        try:
            found.append(self.price(calculator, line, day))
        except Missing as missing:
            failure = missing
        for period in dict.fromkeys((line.period, "")):
            if found and found[0].day == day:
                break
            try:
                found.append(self.inputs.on(line.series, day, period))
            except Missing:
                continue
        if not found:
            assert failure
            raise failure
        return max(found, key=lambda figure: figure.day)
