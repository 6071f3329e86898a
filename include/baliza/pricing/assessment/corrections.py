"""Carries a correction into the published assessments that were built on the corrected price."""

from __future__ import annotations

from datetime import date

from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.calculator import Result
from baliza.pricing.figures import Figure
from baliza.pricing.snapshot import Assessed

_REACH_DAYS = 140  # a corrected rate stays in force for 100 days, and then counts in a month's assessment


def follow_corrections(assessor: Assessor, context: AssessorContext, day: date, result: Result) -> None:
    """Bring the day's published prices into line with every correction that bears on them."""
    for state in context.assessed(assessor, day):
        if state.state == "published" and _is_reached(assessor, context, state):
            _assess_again(context, state, result)
    context.apply_corrections(day, result)
    assessor.refresh_midpoints(result, day)


def _is_reached(assessor: Assessor, context: AssessorContext, state: Assessed) -> bool:
    """Whether something that the assessment may rest on was corrected after it was published."""
    published_in = state.published_in or state.write_id
    is_carried = state.methods.get("low") == "carried"
    inputs = {name for calculator in assessor.upstream for name in calculator.inputs} | {"fx.usd-brl"}
    for dated, fixes in context.corrections.items():
        age = (state.day - dated).days
        if age < 0 or (age > _REACH_DAYS and not is_carried):
            continue
        for fix in fixes.values():
            if fix.write_id <= published_in:
                continue
            if fix.series in inputs or context.owner(fix.series, fix.field, fix.unit) in assessor.upstream:
                return True
    return False


def _assess_again(context: AssessorContext, state: Assessed, result: Result) -> None:
    """Assess from what was known at publication, with the prices that it was built on as now corrected."""
    published_in = state.published_in or state.write_id
    then = context.kept((published_in, "recalled"), lambda: context.recalled(published_in))
    assessor = then.owner(state.series, "low", state.unit)
    assert isinstance(assessor, Assessor)
    for assessment in assessor.assess(then, state.day):
        if (assessment.series, assessment.period) == (state.series, state.period):
            for line, fresh in assessor.figures_of(assessment, state.day).prices.items():
                if published := result.prices.get(line):
                    _take_value(published, fresh)


def _take_value(published: Figure, fresh: Figure) -> None:
    """The price keeps its method and flags."""
    published.value = fresh.value
    published.formula = fresh.formula
    published.terms = fresh.terms
    published.facts = fresh.facts
