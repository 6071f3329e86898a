"""What becomes of an assessment: published, pending, or left as it was published."""

from __future__ import annotations

from datetime import date

from msgspec.structs import replace

from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.corrections import follow_corrections
from baliza.pricing.assessment.readings import Assessment
from baliza.pricing.calculator import Result
from baliza.pricing.figures import BLOCKED, PENDING, SINGLE_SOURCE, WITHHELD, Figure, Missing, flags_of
from baliza.pricing.snapshot import Assessed
from baliza.records.acts import Approval
from baliza.records.line import Line, line_of

AFTER_PUBLICATION = "arrived after publication"
WAITING = "waits for a pending price that it is built on"


def assess_and_sign_off(assessor: Assessor, context: AssessorContext, day: date, result: Result) -> None:
    """Add an assessor's prices for the day to the result, with the states to store."""
    if assessor.is_retired(day):
        return
    if not assessor.is_past_cut_off(day, context.scope.now):
        raise Missing("the cut-off", "it has not passed yet")
    stored = {(state.series, state.period): state for state in context.assessed(assessor, day)}
    for assessment in assessor.assess(context, day):
        before = stored.pop((assessment.series, assessment.period), None)
        if before and before.state == "published":
            _note_latecomers(assessment, before, result)
            continue
        prices = assessor.figures_of(assessment, day).prices
        if not (prices or assessment.readings or before):
            continue
        state = _sign_off(context, assessment, prices, unit=assessor.shapes[0].unit, day=day)
        result.prices.update(prices)
        if before is None or state != replace(before, write_id=0):
            result.assessed.append(state)
    for before in stored.values():
        if before.state == "pending":
            emptied = replace(before, state="empty", values={}, methods={}, holds=(), verdicts=[], write_id=0)
            result.assessed.append(emptied)
    result.prices.update(context.published_figures(assessor, day))
    if context.corrections:
        follow_corrections(assessor, context, day, result)
    if not result.prices:
        result.lacks(assessor.name, Missing("reports", "none sets a price, and there is no earlier range to carry"))


def _sign_off(
    context: AssessorContext, assessment: Assessment, prices: dict[Line, Figure], *, unit: str, day: date
) -> Assessed:
    """Decide the assessment's state, and flag its prices to match."""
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
    holds = _holds_for_editor(state, context.scope.sign_off) if prices else []
    if holds and _is_approved(context, state):
        holds = []
    # No approval lifts these two.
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


def _holds_for_editor(state: Assessed, mode: str) -> list[str]:
    """Why an editor must approve the assessment, under the desk's sign-off mode."""
    if mode == "none":
        return []
    holds = []
    if state.methods.get("low") == "carried":
        holds.append("carried")
    if state.flags & SINGLE_SOURCE:
        holds.append("single source")
    held = sum(verdict.outcome == "held" for verdict in state.verdicts)
    if held == 1:
        holds.append("1 held report")
    elif held > 1:
        holds.append(f"{held} held reports")
    if not holds and mode == "all":
        holds.append("sign-off")
    return holds


def _is_approved(context: AssessorContext, state: Assessed) -> bool:
    """Whether an editor has approved these very values."""
    return any(
        (approval.series, approval.period, approval.seen) == (state.series, state.period, state.seen)
        for approval in context.snapshot.on(Approval, "", state.day)
    )


def _note_latecomers(assessment: Assessment, before: Assessed, result: Result) -> None:
    """Record the submissions that came after publication. They change no price."""
    known = {verdict.submission_id for verdict in before.verdicts}
    late = [
        reading.exclude(AFTER_PUBLICATION).verdict()
        for reading in assessment.readings
        if reading.submission.key not in known
    ]
    if late:
        published_in = before.published_in or before.write_id
        verdicts = [*before.verdicts, *late]
        result.assessed.append(replace(before, verdicts=verdicts, published_in=published_in, write_id=0))
