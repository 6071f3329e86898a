"""Decides whether an assessment is published, waits for an editor or a file, or stays as it was published."""

from datetime import date

from msgspec.structs import replace

from baliza.messages import Text, message
from baliza.names import slug
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.corrections import (
    AFTER_PUBLICATION,
    follow_base,
    follow_corrections,
    follow_reassessment,
)
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.assessment.holds import (
    AWAITS_NAMED_PRICE,
    BLOCKED_BY_GATE,
    NEEDS_SECOND_PERSON,
    SET_ASIDE,
    WAITS_FOR_PRICE,
)
from baliza.pricing.assessment.ranges import judgement_for
from baliza.pricing.assessment.unusual import EditorsHolds
from baliza.pricing.assessment.waiting import quarantine_holds
from baliza.pricing.model.calculator import Result
from baliza.pricing.model.figures import BLOCKED, PENDING, WITHHELD, Figure, flags_of
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Approval, SetAside
from baliza.records.line import Line, line_of

_IN_QUARANTINE = Missing(
    "quarantine",
    message("a-file-in-quarantine", "a file in quarantine"),
    message("waits-until-decided", "the price waits until it is replaced or decided on"),
)
_NO_REPORTS = Missing(
    "not-supplied",
    message("deal-reports", "reports"),
    message("no-report-sets-a-price", "none sets a price, and there is no earlier range to carry"),
)


def assess_and_sign_off(assessor: Assessor, context: AssessorContext, day: date, result: Result) -> None:
    """Add an assessor's prices for the day to the result, with the states to store."""
    if assessor.is_retired(day):
        return
    if not assessor.is_past_cut_off(day, context.scope.now):
        raise Missing(
            "cut-off", message("the-cut-off", "the cut-off"), message("cut-off-to-come", "it has not passed yet")
        )
    stored = {(state.series, state.period): state for state in context.assessed(assessor, day)}
    published = dict(context.published_figures(assessor, day))
    for assessment in assessor.assess(context, day):
        before = stored.pop((assessment.series, assessment.period), None)
        if before and before.state == "moot" and context.scope.restating:
            continue  # a restatement has the day's own catalog, in which it was still due
        if before and before.state == "published":
            state = follow_reassessment(context, before)
            if state is before and context.has_base(before.series):
                state = follow_base(assessor, context, assessment, before, published)
            state = _with_latecomers(assessment, state)
            if state is not before:
                result.assessed.append(replace(state, published_in=before.published_in or before.write_id, write_id=0))
            continue
        prices = assessor.figures_of(assessment, day).prices
        if not (prices or assessment.evidence or before):
            continue
        file_holds = quarantine_holds(assessor, context.snapshot, assessment.series, day) if prices else []
        if file_holds:
            result.lacks(assessment.series, _IN_QUARANTINE)
        elif awaited := assessment.awaited:
            result.lacks(assessment.series, awaited[0])
        state = _sign_off(assessor, context, assessment, prices, file_holds=file_holds, day=day)
        result.prices.update(prices)
        if state.state == "pending":
            result.pending += ((state.series, state.period),)
        if before is None or state != replace(before, write_id=0):
            result.assessed.append(state)
    for before in stored.values():
        if before.state == "pending":
            result.assessed.append(before.cleared("empty"))
    result.prices.update(published)
    if context.corrections.acts_by_day:
        follow_corrections(assessor, context, day, result)
    if not (result.prices or result.pending):
        result.lacks(assessor.name, _NO_REPORTS)


def _sign_off(
    assessor: Assessor,
    context: AssessorContext,
    assessment: Assessment,
    prices: dict[Line, Figure],
    *,
    file_holds: list[Text],
    day: date,
) -> Assessed:
    """Decide the assessment's state, and flag its prices to match."""
    unit = assessor.shapes[0].unit
    # An assessment goes out whole or not at all, and all its fields bear the same flags.
    flags = flags_of(prices.values()) | context.base_flags
    if assessment.waits:
        flags |= PENDING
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
        verdicts=[piece.verdict() for piece in assessment.evidence],
    )
    state.is_thin = assessment.is_single_source or state.methods.get("low") == "carried"
    awaited = dict.fromkeys(missing.subject for missing in assessment.awaited)
    holds: list[Text] = []
    if not awaited:  # else some of its deals have no price yet, so an editor has nothing to judge
        editors_holds = context.kept(EditorsHolds, lambda: context.class_for(EditorsHolds)(context))
        holds = editors_holds.of(assessor, assessment, state)
    if holds and _approver(context, state):
        holds = []
    if _is_set_aside(context, state):
        holds.append(SET_ASIDE())
    if _lacks_second_person(context, state):
        holds.append(NEEDS_SECOND_PERSON())
    # No setting or approval lifts the rest.
    holds += file_holds
    if awaited:
        holds += [AWAITS_NAMED_PRICE(price=price) for price in awaited]
    elif flags & PENDING:
        holds.append(WAITS_FOR_PRICE())
    if flags & BLOCKED:
        holds.append(BLOCKED_BY_GATE())
    if holds:
        state.state = "pending"
        state.holds = tuple(holds)
        flags |= PENDING
    for figure in prices.values():
        figure.flags = flags
    return state


def _approver(context: AssessorContext, state: Assessed) -> str:
    """Returns the editor who approved exactly these values, or ''."""
    approvals = context.snapshot.on(Approval, "", state.day)
    return next((approval.author for approval in approvals if state.is_approved_by(approval)), "")


def _is_set_aside(context: AssessorContext, state: Assessed) -> bool:
    """Whether an editor has set the price aside, and nobody has approved it since."""
    if context.scope.sign_off == "none" or not state.values:
        return False
    price = (state.series, state.period)
    for aside in context.snapshot.on(SetAside, "", state.day):
        if (aside.series, aside.period) == price:
            approvals = context.snapshot.on(Approval, "", state.day)
            return not any(each.key == aside.key and each.write_id > aside.write_id for each in approvals)
    return False


def _lacks_second_person(context: AssessorContext, state: Assessed) -> bool:
    """Whether a judgement sets the range, and no one but its author or whoever loaded it has approved."""
    if state.methods.get("low") != "judgement":
        return False
    if not (context.scope.second_person or context.catalog.applies("second-person", state.day)):
        return False
    approver = _approver(context, state)
    judgement = judgement_for(context, state.series, state.period, state.day)
    assert judgement
    first_people = [judgement.author, *context.snapshot.loaders_of(judgement)]
    return not approver or slug(approver) in map(slug, first_people)


def _with_latecomers(assessment: Assessment, state: Assessed) -> Assessed:
    """Record the submissions that came after publication. They change no price."""
    known = {verdict.submission_id for verdict in state.verdicts}
    latecomers = [piece for piece in assessment.evidence if piece.submission.key not in known]
    late = [piece.exclude(AFTER_PUBLICATION()).verdict() for piece in latecomers]
    return replace(state, verdicts=[*state.verdicts, *late]) if late else state
