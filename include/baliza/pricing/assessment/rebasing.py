"""Restates a published assessment whose base arrived late or changed, so that its deals keep their prices."""

from __future__ import annotations

from msgspec.structs import replace

from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.corrections import assessed_again, is_reached
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.model.figures import WITHHELD, Figure, flags_of
from baliza.pricing.model.snapshot import Assessed
from baliza.records.line import Line


def follow_base(
    assessor: Assessor, context: AssessorContext, today: Assessment, state: Assessed, prices: dict[Line, Figure]
) -> Assessed:
    """Work the same deals out again if their base has changed. Returns the assessment's state as it then stands."""
    if not _may_have_moved(assessor, today, state):
        return state
    assessment, fresh = assessed_again(context, state)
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
    if context.amendments.withdraws(state.series, state.period, state.day):
        return state
    if any(not act.reassessed_with for act in context.amendments.of_price(state.series, state.period, state.day)):
        context.warn(
            f"{state.series}|base|{state.period}|{state.day}",
            f"The base of {state.series} changed after its price of {state.day} was corrected. Check that correction.",
        )
        return state
    for line, figure in fresh.items():
        figure.flags = flags
        prices[line] = figure
    if not is_reached(assessor, context, state):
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
