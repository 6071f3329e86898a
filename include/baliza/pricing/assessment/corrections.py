"""Carries a correction, or a base that changed, into the published assessments that were built on it."""

from __future__ import annotations

import sys
from datetime import date

from msgspec.structs import replace

from baliza.pricing.amendments import figure_of
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.readings import Assessment
from baliza.pricing.calculator import Result
from baliza.pricing.figures import WITHHELD, Figure, flags_of
from baliza.pricing.snapshot import Assessed
from baliza.records.acts import Ruling
from baliza.records.line import Line

_REACH_DAYS = 140  # a corrected rate stays in force for 100 days, and then counts in a month's assessment


def follow_corrections(assessor: Assessor, context: AssessorContext, day: date, result: Result) -> None:
    """Bring the day's published prices into line with every correction and withdrawal that bears on them."""
    for state in context.assessed(assessor, day):
        if state.state == "published" and _is_reached(assessor, context, state):
            _take_values(context, state, _assessed_again(context, state)[1], result)
    for fix in context.amendments.reinstated(day):
        if context.owner(fix.series, fix.field, fix.unit) is assessor:
            result.prices.setdefault(fix.line, replace(figure_of(fix), line=fix.line))
    context.apply_corrections(day, result)
    assessor.refresh_midpoints(result, day)


def _is_reached(assessor: Assessor, context: AssessorContext, state: Assessed) -> bool:
    """Whether something that the assessment may rest on was corrected or withdrawn after it was published."""
    published_in = state.published_in or state.write_id
    is_carried = state.methods.get("low") == "carried"
    inputs = {name for calculator in assessor.upstream for name in calculator.inputs} | {"fx.usd-brl"}
    for dated, acts in context.amendments.by_day.items():
        age = (state.day - dated).days
        if age < 0 or (age > _REACH_DAYS and not is_carried):
            continue
        for act in acts:
            if act.write_id <= published_in:
                continue
            if act.series in inputs or assessor.upstream.intersection(context.calculators_of(act.series)):
                return True
    return False


def _assess_in(then: AssessorContext, state: Assessed) -> tuple[Assessment, dict[Line, Figure]]:
    assessor = then.owner(state.series, "low", state.unit)
    assert isinstance(assessor, Assessor)
    for assessment in assessor.assess(then, state.day):
        if (assessment.series, assessment.period) == (state.series, state.period):
            return assessment, assessor.figures_of(assessment, state.day).prices
    return Assessment(state.series, state.period, []), {}


def _assessed_again(context: AssessorContext, state: Assessed) -> tuple[Assessment, dict[Line, Figure]]:
    """From what was known at publication, with the prices and bases that it was built on as they now stand."""
    published_in = state.published_in or state.write_id
    then = context.kept((published_in, "recalled"), lambda: context.recalled(published_in))
    assessment, prices = _assess_in(then, state)
    if context.has_base(state.series) and (rulings := _rulings_to_keep(assessment, state)):
        return _assess_in(context.recalled(published_in, rulings), state)
    return assessment, prices


def _rulings_to_keep(assessment: Assessment, state: Assessed) -> list[Ruling]:
    """A new base may move a deal in or out of the outliers. These keep the same deals in use."""
    was = {verdict.submission_id: verdict.outcome for verdict in state.verdicts if verdict.price is not None}
    return [
        Ruling(
            day=reading.submission.day,
            write_id=sys.maxsize,
            series=state.series,
            submission_id=reading.submission.key,
            submission_write_id=reading.submission.write_id,
            admit=reading.outcome == "held",
            author="",
            reason="",
        )
        for reading in assessment.readings
        if {reading.outcome, was.get(reading.submission.key)} == {"used", "held"}
    ]


def _take_values(context: AssessorContext, state: Assessed, fresh: dict[Line, Figure], result: Result) -> None:
    """A price keeps its method and flags. One that has nothing left to rest on is withdrawn."""
    lines = [line for line in result.prices if (line.series, line.period) == (state.series, state.period)]
    if not fresh and context.scope.engine:
        for line in lines:
            del result.prices[line]
        context.emptied.add((state.series, state.period, state.day))
    for line, figure in fresh.items():
        if published := result.prices.get(line):
            published.value = figure.value
            published.formula = figure.formula
            published.terms = figure.terms
            published.facts = figure.facts
        elif not lines and not figure.flags & WITHHELD:
            result.prices[line] = replace(figure, flags=state.flags)


def follow_base(
    assessor: Assessor, context: AssessorContext, today: Assessment, state: Assessed, prices: dict[Line, Figure]
) -> Assessed:
    """Work the same deals out again if their base has changed. Returns the assessment's state as it then stands."""
    if not _may_have_moved(assessor, today, state):
        return state
    assessment, fresh = _assessed_again(context, state)
    flags = flags_of(fresh.values()) | context.base_flags
    values = {line.field: figure.value for line, figure in fresh.items()}
    repriced = {
        reading.submission.key: reading.verdict() for reading in assessment.readings if reading.figure is not None
    }
    verdicts = []
    for verdict in state.verdicts:
        again = repriced.get(verdict.submission_id, verdict)
        is_same_outcome = again.outcome == verdict.outcome
        verdicts.append(replace(verdict, price=again.price) if is_same_outcome else again)
    if not fresh or flags & WITHHELD or (values, verdicts) == (state.values, state.verdicts):
        return state
    amended = context.amendments.by_day.get(state.day, ())
    if any((act.series, act.period) == (state.series, state.period) for act in amended):
        context.warn(
            f"{state.series}|base|{state.period}|{state.day}",
            f"The base of {state.series} changed after its price of {state.day} was corrected. Check that correction.",
        )
        return state
    for line, figure in fresh.items():
        figure.flags = flags
        prices[line] = figure
    if not _is_reached(assessor, context, state):
        context.rebased.add((state.series, state.period, state.day))
    methods = {line.field: figure.method for line, figure in fresh.items()}
    return replace(state, values=values, methods=methods, flags=flags, verdicts=verdicts)


def _may_have_moved(assessor: Assessor, today: Assessment, state: Assessed) -> bool:
    """A cheap test: whether today's reading of the period differs from the stored one."""
    prices = {reading.submission.key: reading.verdict().price for reading in today.readings}
    if any(prices.get(verdict.submission_id) != verdict.price for verdict in state.verdicts):
        return True
    figures = assessor.figures_of(today, state.day).prices
    return {line.field: figure.value for line, figure in figures.items()} != state.values
