"""What becomes of an assessment: published, pending, or left as it was published."""

from __future__ import annotations

from datetime import date

from msgspec.structs import replace

from baliza.names import slug
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION as AFTER_PUBLICATION
from baliza.pricing.assessment.corrections import follow_corrections, follow_reassessment
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.assessment.holds import holds_for_editor
from baliza.pricing.assessment.rebasing import follow_base
from baliza.pricing.assessment.waiting import quarantine_holds
from baliza.pricing.model.calculator import Result
from baliza.pricing.model.figures import BLOCKED, PENDING, WITHHELD, Figure, Missing, flags_of
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Approval, Judgement
from baliza.records.line import Line, line_of

WAITING = "waits for a pending price that it is built on"
SECOND_PERSON = "a second person must approve the judgement"
QUARANTINE = "a file in quarantine"


def assess_and_sign_off(assessor: Assessor, context: AssessorContext, day: date, result: Result) -> None:
    """Add an assessor's prices for the day to the result, with the states to store."""
    if assessor.is_retired(day):
        return
    if not assessor.is_past_cut_off(day, context.scope.now):
        raise Missing("the cut-off", "it has not passed yet")
    stored = {(state.series, state.period): state for state in context.assessed(assessor, day)}
    published = dict(context.published_figures(assessor, day))
    for assessment in assessor.assess(context, day):
        before = stored.pop((assessment.series, assessment.period), None)
        if before and before.state == "published":
            state = follow_reassessment(context, before)
            if state is before and context.has_base(before.series):
                state = follow_base(assessor, context, assessment, before, published)
            state = _with_latecomers(assessment, state)
            if state is not before:
                result.assessed.append(replace(state, published_in=before.published_in or before.write_id, write_id=0))
            continue
        prices = assessor.figures_of(assessment, day).prices
        if not (prices or assessment.readings or before):
            continue
        waits = quarantine_holds(assessor, context.snapshot, assessment.series, day) if prices else []
        if waits:
            result.lacks(assessment.series, Missing(QUARANTINE, "the price waits until it is replaced or decided on"))
        state = _sign_off(assessor, context, assessment, prices, waits=waits, day=day)
        result.prices.update(prices)
        if before is None or state != replace(before, write_id=0):
            result.assessed.append(state)
    for before in stored.values():
        if before.state == "pending":
            emptied = replace(before, state="empty", values={}, methods={}, holds=(), verdicts=[], write_id=0)
            result.assessed.append(emptied)
    result.prices.update(published)
    if context.amendments.by_day:
        follow_corrections(assessor, context, day, result)
    if not result.prices:
        result.lacks(assessor.name, Missing("reports", "none sets a price, and there is no earlier range to carry"))


def _sign_off(
    assessor: Assessor,
    context: AssessorContext,
    assessment: Assessment,
    prices: dict[Line, Figure],
    *,
    waits: list[str],
    day: date,
) -> Assessed:
    """Decide the assessment's state, and flag its prices to match."""
    unit = assessor.shapes[0].unit
    # An assessment goes out whole or not at all, and all its fields bear the same flags.
    flags = flags_of(prices.values()) | context.base_flags
    if context.scope.blocks(line_of(assessment.series, assessment.period, "low", unit), day):
        flags |= BLOCKED
    state = Assessed(
        series=assessment.series,
        period=assessment.period,
        day=day,
        state="published" if prices else "empty",
        unit=unit,
        values={line.field: figure.value for line, figure in prices.items()},
        methods={line.field: figure.method for line, figure in prices.items()},
        flags=flags & ~WITHHELD,
        holds=(),
        verdicts=[reading.verdict() for reading in assessment.readings],
    )
    holds = holds_for_editor(assessor, context, state) if prices else []
    if holds and _approver(context, state):
        holds = []
    if _lacks_second_person(context, state):
        holds.append(SECOND_PERSON)
    # No setting or approval lifts the rest.
    holds += waits
    if flags & PENDING:
        holds.append(WAITING)
    if flags & BLOCKED:
        holds.append("blocked by the price gate")
    if holds:
        state.state = "pending"
        state.holds = tuple(holds)
        flags |= PENDING
    for figure in prices.values():
        figure.flags = flags
    return state


def _approver(context: AssessorContext, state: Assessed) -> str:
    """The editor who has approved these very values, or ''."""
    for approval in context.snapshot.on(Approval, "", state.day):
        if (approval.series, approval.period, approval.seen) == (state.series, state.period, state.seen):
            return approval.author
    return ""


def _lacks_second_person(context: AssessorContext, state: Assessed) -> bool:
    """Whether a judgement sets the range, and nobody but its author has approved it where the desk requires that."""
    if state.methods.get("low") != "judgement":
        return False
    if not (context.scope.second_person or context.catalog.applies("second-person", state.day)):
        return False
    approver = _approver(context, state)
    judges = {
        slug(judgement.author)
        for judgement in context.snapshot.on(Judgement, "", state.day)
        if (judgement.series, judgement.period) == (state.series, state.period)
    }
    return not approver or slug(approver) in judges


def _with_latecomers(assessment: Assessment, state: Assessed) -> Assessed:
    """Record the submissions that came after publication. They change no price."""
    known = {verdict.submission_id for verdict in state.verdicts}
    late = [
        reading.exclude(AFTER_PUBLICATION).verdict()
        for reading in assessment.readings
        if reading.submission.key not in known
    ]
    return replace(state, verdicts=[*state.verdicts, *late]) if late else state
