"""Restates published assessments after a correction, a withdrawal or a change of their base."""

import sys
from collections.abc import Iterable
from datetime import date

from msgspec.structs import replace

from baliza.messages import Reason, message, series_name
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.model.calculator import Result
from baliza.pricing.model.corrections import figure_of
from baliza.pricing.model.figures import WITHHELD, Figure, flags_of
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Ruling
from baliza.records.line import Line

AFTER_PUBLICATION = Reason("verdict-after-publication", "arrived after publication")
_REACH_DAYS = 140  # a corrected rate stays in force for 100 days, and then counts in a month's assessment


def follow_base(
    assessor: Assessor, context: AssessorContext, today: Assessment, state: Assessed, prices: dict[Line, Figure]
) -> Assessed:
    """Prices a published assessment's deals again if their base has changed, and returns its new state."""
    if not _may_have_moved(assessor, today, state):
        return state
    assessment, fresh = _assessed_again(context, state)
    flags = flags_of(fresh.values()) | context.base_flags
    values = {line.field: figure.value for line, figure in fresh.items()}
    repriced = {piece.submission.key: piece.verdict() for piece in assessment.evidence if piece.figure is not None}
    verdicts = []
    for verdict in state.verdicts:
        again = repriced.get(verdict.submission_id, verdict)
        is_same_outcome = again.outcome == verdict.outcome
        verdicts.append(replace(verdict, price=again.price) if is_same_outcome else again)
    if not fresh or flags & WITHHELD or (values, verdicts) == (state.values, state.verdicts):
        return state
    if context.corrections.withdraws(state.series, state.period, state.day):
        return state
    if any(not act.reassessed_with for act in context.corrections.of_price(state.series, state.period, state.day)):
        warning = message(
            "base-changed-after-correction",
            "The base of {series} changed after its price of {day} was corrected. Check that correction.",
            series=series_name(state.series),
            day=state.day,
        )
        context.warn(f"{state.series}|base|{state.period}|{state.day}", warning)
        return state
    for line, figure in fresh.items():
        figure.flags = flags
        prices[line] = figure
    if not _is_reached(assessor, context, state):
        context.rebased.add((state.series, state.period, state.day))
    methods = {line.field: figure.method for line, figure in fresh.items()}
    return replace(state, values=values, methods=methods, flags=flags, verdicts=verdicts)


def _may_have_moved(assessor: Assessor, today: Assessment, state: Assessed) -> bool:
    """Whether today's assessment differs from the stored one. This is cheaper than recalling the stored run."""
    prices = {piece.submission.key: piece.verdict().price for piece in today.evidence}
    if any(prices.get(verdict.submission_id) != verdict.price for verdict in state.verdicts):
        return True
    figures = assessor.figures_of(today, state.day).prices
    return {line.field: figure.value for line, figure in figures.items()} != state.values


def submissions_had(states: Iterable[Assessed]) -> set[str]:
    """Returns the keys of the submissions that these assessments had when they were published."""
    return {
        verdict.submission_id
        for state in states
        for verdict in state.verdicts
        if not AFTER_PUBLICATION.matches(verdict.reason)
    }


def follow_reassessment(context: AssessorContext, state: Assessed) -> Assessed:
    """Updates a state that was stored before its latest reassessment. Returns any other state as it is."""
    if not _is_behind(context, state):
        return state
    assessment, fresh = _assessed_again(context, state)
    again = {piece.submission.key: piece.verdict() for piece in assessment.evidence}
    verdicts = []
    for verdict in state.verdicts:
        if AFTER_PUBLICATION.matches(verdict.reason):
            verdicts.append(verdict)
        else:
            gone = replace(verdict, outcome="excluded", reason=reasons.GONE_BEFORE_REASSESSMENT)
            verdicts.append(again.pop(verdict.submission_id, gone))
    state = replace(state, verdicts=[*verdicts, *again.values()])
    if _has_none_left(state, fresh):
        return state
    return replace(
        state,
        values={line.field: figure.value for line, figure in fresh.items()},
        methods={line.field: figure.method for line, figure in fresh.items()},
        flags=(flags_of(fresh.values()) | context.base_flags) & ~WITHHELD,
    )


def _is_behind(context: AssessorContext, state: Assessed) -> bool:
    """Whether the state was stored before the price's latest reassessment."""
    reassessment = context.corrections.reassessment(state.series, state.period, state.day)
    return reassessment is not None and reassessment.write_id > state.write_id


def _has_none_left(state: Assessed, fresh: dict[Line, Figure]) -> bool:
    """Whether nothing sets the price any more. A carried range does not replace a range that was assessed."""
    falls_back = any(figure.method == "carried" for figure in fresh.values())
    return not fresh or (falls_back and state.methods.get("low") != "carried")


def follow_corrections(assessor: Assessor, context: AssessorContext, day: date, result: Result) -> None:
    """Applies to the day's published prices every correction and withdrawal that affects them."""
    repriced: dict[Line, Figure] = {}  # reassessed prices whose base or freight has changed since
    for state in context.assessed(assessor, day):
        if state.state != "published" or not _is_reached(assessor, context, state):
            continue
        _, fresh = _assessed_again(context, state)
        _take_values(context, state, fresh, result)
        reassessment = context.corrections.reassessment(state.series, state.period, day)
        is_stored = reassessment is not None and reassessment.write_id <= context.scope.seen
        if (
            reassessment
            and is_stored
            and (context.has_base(state.series) or _is_reached(assessor, context, state, reassessment.write_id))
        ):
            repriced |= fresh
    for correction in context.corrections.reinstated(day):
        if context.owner(correction.series, correction.field, correction.unit) is assessor:
            result.prices.setdefault(correction.line, replace(figure_of(correction), line=correction.line))
    context.apply_corrections(day, result)
    standing = context.corrections.standing.get(day, {})
    for line in repriced.keys() & result.prices.keys():
        result.prices[line].flags = (flags_of(_of_price(repriced, line)) | context.base_flags) & ~WITHHELD
        if line in standing and standing[line].reassessed_with:
            _take_value(result.prices[line], repriced[line])
    assessor.refresh_midpoints(result, day)


def _of_price(figures: dict[Line, Figure], line: Line) -> list[Figure]:
    return [figure for each, figure in figures.items() if (each.series, each.period) == (line.series, line.period)]


def _is_reached(assessor: Assessor, context: AssessorContext, state: Assessed, since: int = 0) -> bool:
    """Whether a price that the assessment may use was corrected or withdrawn after `since`, or after publication."""
    since = since or state.published_in or state.write_id
    is_carried = state.methods.get("low") == "carried"
    upstream = assessor.upstream()
    inputs = {name for calculator in upstream for name in calculator.inputs} | {"fx.usd-brl"}
    for dated, acts in context.corrections.acts_by_day.items():
        age = (state.day - dated).days
        if age < 0 or (age > _REACH_DAYS and not is_carried):
            continue
        for act in acts:
            if act.write_id <= since:
                continue
            if act.series in inputs or upstream.intersection(context.calculators_of(act.series)):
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
    """Assesses the submissions known at publication again, on today's corrected prices and bases."""
    assessment, prices = _assess_in(context.recalled(state), state)
    if (
        context.has_base(state.series)
        and not _is_behind(context, state)
        and (rulings := _rulings_to_keep(assessment, state))
    ):
        return _assess_in(context.recalled(state, rulings), state)
    return assessment, prices


def _rulings_to_keep(assessment: Assessment, state: Assessed) -> list[Ruling]:
    """Makes rulings that keep the same deals in use, since a new base can move a deal in or out of the outliers."""
    was = {verdict.submission_id: verdict.outcome for verdict in state.verdicts if verdict.price is not None}
    return [
        Ruling.on(
            piece.submission,
            write_id=sys.maxsize,
            series=state.series,
            admit=piece.outcome == "held",
            author="",
            reason="",
        )
        for piece in assessment.evidence
        if {piece.outcome, was.get(piece.submission.key)} == {"used", "held"}
    ]


def _take_values(context: AssessorContext, state: Assessed, fresh: dict[Line, Figure], result: Result) -> None:
    """Gives published prices their fresh values, keeping methods and flags. Drops those that nothing sets any more."""
    lines = [line for line in result.prices if (line.series, line.period) == (state.series, state.period)]
    if context.corrections.has_withdrawals and _has_none_left(state, fresh):
        for line in lines:
            del result.prices[line]
        context.emptied.add((state.series, state.period, state.day))
        return
    for line, figure in fresh.items():
        if published := result.prices.get(line):
            _take_value(published, figure)
        elif not lines and not figure.flags & WITHHELD:
            result.prices[line] = replace(figure, flags=state.flags)


def _take_value(published: Figure, fresh: Figure) -> None:
    published.value = fresh.value
    published.formula = fresh.formula
    published.terms = fresh.terms
    published.facts += tuple(fact for fact in fresh.facts if fact not in published.facts)
