"""What becomes of an assessment: published, pending, or left as it was published."""

from __future__ import annotations

from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from baliza.catalog.entries import Hours
from baliza.exact import rounded
from baliza.pricing.assessment.readings import Assessment
from baliza.pricing.calculator import Calculator, Result
from baliza.pricing.figures import BLOCKED, PENDING, SINGLE_SOURCE, WITHHELD, Figure, Missing, averaged, flags_of
from baliza.pricing.snapshot import Assessed
from baliza.records.acts import Approval

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation

MIDPOINT = "midpoint"
AFTER_PUBLICATION = "arrived after publication"
WAITING = "waits for a pending price that it is built on"
_REACH_DAYS = 140  # a corrected rate stays in force for 100 days, and then counts in a month's assessment


class Assessor(Calculator):
    """A calculator whose prices, once published, change only by a correction."""

    assessed = True
    hours: Hours
    places: int

    def assess(self, evaluation: Evaluation, day: date) -> list[Assessment]:
        raise NotImplementedError

    def is_past_cut_off(self, day: date, now: datetime) -> bool:
        return now >= datetime.combine(day, self.hours.cut_off, ZoneInfo(self.hours.zone))

    def figures_of(self, assessment: Assessment, day: date) -> Result:
        """Round the assessment. A VWA that falls back takes the low and high as published."""
        result, unit = Result(), self.shapes[0].unit
        for field, figure in assessment.figures.items():
            result.add((assessment.series, assessment.period, field, unit), figure, self.places, figure.method)
        self._refresh_midpoints(result, day)
        return result

    def _refresh_midpoints(self, result: Result, day: date) -> None:
        for line, figure in result.prices.items():
            if figure.method == MIDPOINT:
                ends = [result.prices[line[0], line[1], field, line[3]] for field in ("low", "high")]
                mean = averaged(line[0], day, ends)
                figure.value, figure.formula, figure.terms = rounded(mean.value, self.places), mean.formula, mean.terms

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        if not self.is_past_cut_off(day, evaluation.scope.now):
            raise Missing("the cut-off", "it has not passed yet")
        stored = {(state.series, state.period): state for state in evaluation.assessed(self, day)}
        for assessment in self.assess(evaluation, day):
            before = stored.pop((assessment.series, assessment.period), None)
            if before and before.state == "published":
                self._note_latecomers(assessment, before, result)
            else:
                self._sign_off(evaluation, day, assessment, before, result)
        for before in stored.values():
            if before.state == "pending":
                result.assessed.append(
                    replace(before, state="empty", values={}, methods={}, holds=(), verdicts=[], write_id=0)
                )
        result.prices.update(evaluation.published_figures(self, day))
        if evaluation.corrections:
            for before in evaluation.assessed(self, day):
                if before.state == "published":
                    self._follow_corrections(evaluation, day, before, result)
            evaluation.apply_corrections(day, result)
            self._refresh_midpoints(result, day)
        if not result.prices:
            result.lacks(self.name, Missing("reports", "none sets a price, and there is no earlier range to carry"))

    def _sign_off(
        self, evaluation: Evaluation, day: date, assessment: Assessment, before: Assessed | None, result: Result
    ) -> None:
        prices = self.figures_of(assessment, day).prices
        if not (prices or assessment.readings or before):
            return
        # An assessment goes out whole or not at all, and all its fields bear the same flags.
        flags = flags_of(prices.values()) | evaluation.base_flags
        flags |= BLOCKED * (
            (assessment.series, assessment.period, self.shapes[0].unit, day) in evaluation.scope.blocked
        )
        state = Assessed(
            assessment.series,
            assessment.period,
            day,
            "published" if prices else "empty",
            self.shapes[0].unit,
            {line[2]: figure.value for line, figure in prices.items()},
            {line[2]: figure.method for line, figure in prices.items()},
            flags & ~WITHHELD,
            (),
            [reading.verdict() for reading in assessment.readings],
        )
        holds = self._holds(evaluation, state) if prices else []
        holds += [WAITING] * bool(flags & PENDING) + ["blocked by the price gate"] * bool(flags & BLOCKED)
        if holds:
            state.state, state.holds = "pending", tuple(holds)
        for figure in prices.values():
            figure.flags = flags | PENDING * bool(holds)
        result.prices.update(prices)
        if before is None or state != replace(before, write_id=0):
            result.assessed.append(state)

    @staticmethod
    def _holds(evaluation: Evaluation, state: Assessed) -> list[str]:
        mode = evaluation.scope.sign_off
        if mode == "none":
            return []
        held = sum(verdict.outcome == "held" for verdict in state.verdicts)
        holds = (
            ["carried"] * (state.methods.get("low") == "carried")
            + ["single source"] * bool(state.flags & SINGLE_SOURCE)
            + [f"{held} held report{'s' * (held > 1)}"] * bool(held)
        ) or ["sign-off"] * (mode == "all")
        for approval in evaluation.snapshot.on(Approval, "", state.day) if holds else ():
            if (approval.series, approval.period, approval.seen) == (state.series, state.period, state.seen):
                return []
        return holds

    @staticmethod
    def _note_latecomers(assessment: Assessment, before: Assessed, result: Result) -> None:
        known = {verdict.submission_id for verdict in before.verdicts}
        late = [
            reading.exclude(AFTER_PUBLICATION).verdict()
            for reading in assessment.readings
            if reading.submission.id not in known
        ]
        if late:
            origin = before.published_in or before.write_id
            result.assessed.append(replace(before, verdicts=[*before.verdicts, *late], published_in=origin, write_id=0))

    @cached_property
    def _upstream(self) -> set[Calculator]:
        found: set[Calculator] = set()
        waiting: list[Calculator] = [self]
        while waiting:
            if (calculator := waiting.pop()) not in found:
                found.add(calculator)
                waiting += [*calculator.needs, *calculator.looks_back_on]
        return found

    def _follow_corrections(self, evaluation: Evaluation, day: date, before: Assessed, result: Result) -> None:
        """Assess again from what was known at publication, with the prices it was built on as now corrected."""
        origin = before.published_in or before.write_id
        carried = before.methods.get("low") == "carried"
        names = {name for calculator in self._upstream for name in calculator.inputs} | {"fx.usd-brl"}
        if not any(
            fix.write_id > origin
            and (fix.series in names or evaluation.plan.owner(fix.series, fix.field, fix.unit) in self._upstream)
            for dated, fixes in evaluation.corrections.items()
            if dated <= day and (carried or (day - dated).days <= _REACH_DAYS)
            for fix in fixes.values()
        ):
            return
        then = evaluation.kept((origin, "recalled"), lambda: evaluation.recalled(origin))
        assessor = then.plan.owner(before.series, "low", before.unit)
        assert isinstance(assessor, Assessor)
        for assessment in assessor.assess(then, day):
            if (assessment.series, assessment.period) == (before.series, before.period):
                for line, figure in assessor.figures_of(assessment, day).prices.items():
                    _take_value(result.prices.get(line), figure)


def _take_value(published: Figure | None, fresh: Figure) -> None:
    if published:
        published.value, published.formula = fresh.value, fresh.formula
        published.terms, published.facts = fresh.terms, fresh.facts
