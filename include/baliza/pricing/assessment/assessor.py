"""The base of assessed series, and what an assessor sees of the run around it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Protocol, TypeVar
from zoneinfo import ZoneInfo

from baliza.catalog.entries import Hours
from baliza.exact import rounded
from baliza.pricing.assessment.evidence.one_deal import Deals, rulings_by_key
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.model.calculator import Calculator, Context, Result
from baliza.pricing.model.corrections import Corrections
from baliza.pricing.model.figures import Figure, averaged
from baliza.pricing.model.scope import Scope
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Ruling
from baliza.records.line import Line, line_of
from baliza.records.submissions import Deal

C = TypeVar("C")
MIDPOINT = "midpoint"


class AssessorContext(Context, Protocol):
    """What an assessor may ask for beyond a `Context`: the run's scope, earlier runs' results and corrections."""

    scope: Scope
    base_flags: int  # the flags that every price of the run bears
    corrections: Corrections
    # Published assessments, by series, period and day:
    rebased: set[tuple[str, str, date]]  # worked out again on a new base
    emptied: set[tuple[str, str, date]]  # left with nothing to rest on

    def class_for(self, todays: C) -> C:
        """Returns the class to use in place of one of today's, under the run's catalog."""

    def in_range(self, day: date) -> bool: ...

    def is_settled(self, calculator: Calculator, day: date) -> bool:
        """Whether an earlier run has dealt with this day."""

    def assessed(self, calculator: Calculator, day: date) -> list[Assessed]: ...

    def published_figures(self, calculator: Calculator, day: date) -> Iterator[tuple[Line, Figure]]: ...

    def owner(self, series: str, field: str, unit: str) -> Calculator | None: ...

    def calculators_of(self, series: str) -> list[Calculator]: ...

    def standing_prices(self, calculator: Calculator, day: date) -> Mapping[Line, Figure]:
        """Returns the day's prices if the day is in this run or an earlier run dealt with it, and else none."""

    def references_strayed_from(self, calculator: Calculator, state: Assessed) -> list[str]:
        """Names the references from which an assessment is unusually far."""

    def has_base(self, series: str) -> bool:
        """Whether the market's deals are converted on a base that can arrive late or change."""

    def recalled(self, state: Assessed, rulings: Sequence[Ruling] = ()) -> AssessorContext:
        """Returns the context in which a published assessment was last made, with today's corrections and bases."""


class Assessor(Calculator):
    """A calculator whose prices come from submissions, and are not worked out afresh once published.

    It has `assess` in place of `compute`, because sign-off decides whether an assessment is published.
    """

    assessed = True
    hours: Hours
    places: int

    def assess(self, context: AssessorContext, day: date) -> list[Assessment]:
        """Read the day's submissions, and give an assessment for each series and period."""
        raise NotImplementedError

    def deals_in(self, context: AssessorContext, day: date) -> Deals:
        """Returns the deals and rulings of the context's snapshot, as this day's assessment sees them."""
        rulings = context.kept(rulings_by_key, lambda: rulings_by_key(context.snapshot))
        return context.class_for(Deals)(self.catalog, context.snapshot, rulings, partial(self._prices_of, context, day))

    def _prices_of(self, context: AssessorContext, day: date, deal: Deal) -> list[Decimal]:
        """Returns what a deal's price could be on the market's own basis."""
        return []

    def is_retired(self, day: date) -> bool:
        return False

    def is_past_cut_off(self, day: date, now: datetime) -> bool:
        return now >= datetime.combine(day, self.hours.cut_off, ZoneInfo(self.hours.zone))

    def figures_of(self, assessment: Assessment, day: date) -> Result:
        """Rounds an assessment into prices. A VWA that falls back to the midpoint uses the rounded low and high."""
        result = Result()
        unit = self.shapes[0].unit
        for field, figure in assessment.figures.items():
            result.add(line_of(assessment.series, assessment.period, field, unit), figure, self.places, figure.method)
        self.refresh_midpoints(result, day)
        return result

    def refresh_midpoints(self, result: Result, day: date) -> None:
        """Set each VWA that falls back to the mean of its low and high."""
        for line, figure in result.prices.items():
            if figure.method == MIDPOINT:
                ends = [result.prices[line_of(line.series, line.period, field, line.unit)] for field in ("low", "high")]
                mean = averaged(line.series, day, ends)
                figure.value = rounded(mean.value, self.places)
                figure.formula = mean.formula
                figure.terms = mean.terms

    def upstream(self) -> set[Calculator]:
        """Returns this calculator and every calculator that it is built on, directly or through others."""
        found: set[Calculator] = set()
        waiting: list[Calculator] = [self]
        while waiting:
            calculator = waiting.pop()
            if calculator not in found:
                found.add(calculator)
                waiting += [*calculator.needs, *calculator.looks_back_on]
        return found
