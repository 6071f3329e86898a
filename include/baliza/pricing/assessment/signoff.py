"""Decides whether an assessment is published, waits for an editor or a file, or stays as it was published."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from baliza.calendars.days import DAY
from baliza.catalog.model import in_force
from baliza.messages import Message, Text, joined, marked, message, series_name, term
from baliza.names import slug
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.corrections import (
    AFTER_PUBLICATION,
    follow_base,
    follow_corrections,
    follow_reassessment,
)
from baliza.pricing.assessment.evidence.scrutiny import Distance
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.assessment.holds import (
    BLOCKED_BY_GATE,
    HELD_SUBMISSIONS,
    LARGE_MOVE,
    NEEDS_SECOND_PERSON,
    ONE_SOURCE,
    RANGE_CARRIED,
    ROUTINE_SIGN_OFF,
    STRAYS_FROM_WITNESS,
    WAITS_FOR_FILE,
    WAITS_FOR_PRICE,
)
from baliza.pricing.assessment.market import MarketAssessor
from baliza.pricing.model.calculator import Result
from baliza.pricing.model.figures import BLOCKED, PENDING, SINGLE_SOURCE, WITHHELD, Figure, flags_of
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import Assessed, Snapshot, waiting_files
from baliza.records.acts import Approval, Judgement
from baliza.records.line import Line, line_of
from baliza.records.quarantine import StoppedFile

_MOVE = "sign-off.move"
# A move is measured from a price no older than this, or than this many publications where they are further apart.
_MOVE_WITHIN = timedelta(days=30)
_MOVE_PUBLICATIONS = 3

_HoldTest = Callable[[Assessor, AssessorContext, Assessed], Message | None]  # gives the reason to hold, if any
HOLDING_KINDS = (marked("deals"), marked("freight"), marked("judgements"))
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


def _carried(assessor: Assessor, context: AssessorContext, state: Assessed) -> Message | None:
    return RANGE_CARRIED() if state.methods.get("low") == "carried" else None


def _single_source(assessor: Assessor, context: AssessorContext, state: Assessed) -> Message | None:
    return ONE_SOURCE() if state.flags & SINGLE_SOURCE else None


def _held_submissions(assessor: Assessor, context: AssessorContext, state: Assessed) -> Message | None:
    held = sum(verdict.outcome == "held" for verdict in state.verdicts)
    return HELD_SUBMISSIONS(count=held) if held else None


def _large_move(assessor: Assessor, context: AssessorContext, state: Assessed) -> Message | None:
    catalog = context.catalog
    if _MOVE not in catalog.data.constants or state.methods.get("low") in ("carried", "law"):
        return None
    last = _last_published(assessor, context, state)
    share = catalog.number(_MOVE, state.day)
    own = _outlier_distance(assessor, state.day)
    distance = Distance(share, is_share=True) if own is None else Distance(own, is_share=False)
    for field in state.values.keys() & last.keys():
        if abs(state.values[field] - last[field]) > distance.at(last[field]):
            return LARGE_MOVE(distance=distance.text)
    return None


def _outlier_distance(assessor: Assessor, day: date) -> Decimal | None:
    """Returns the market's own outlier distance, if any. Differentials have one, since they can be near zero."""
    version = in_force(assessor.catalog.market_versions.get(assessor.name, {}), day)
    return version.value.outlier_distance if version else None


def _last_published(assessor: Assessor, context: AssessorContext, state: Assessed) -> dict[str, Decimal]:
    """Returns the last published values, by field. It reads only days that are settled or in this run."""
    day = assessor.schedule.previous(state.day)
    publications = 1
    while publications <= _MOVE_PUBLICATIONS or state.day - day <= _MOVE_WITHIN:
        values = {
            line.field: figure.value
            for line, figure in context.standing_prices(assessor, day).items()
            if line.series == state.series
            and (line.period == state.period or assessor.single_period)
            and not figure.flags & WITHHELD
        }
        if values:
            return values
        day = assessor.schedule.previous(day)
        publications += 1
    return {}


def _strays(assessor: Assessor, context: AssessorContext, state: Assessed) -> Message | None:
    """Holds a price that strays from a witness. Any reader can see a hold, so the text gives no figure and no gap."""
    references = context.references_strayed_from(assessor, state)
    if not references:
        return None
    points = context.catalog.number("witness.points", state.day)
    return STRAYS_FROM_WITNESS(points=points, references=joined(map(series_name, references)))


_TESTS: tuple[_HoldTest, ...] = (_carried, _single_source, _held_submissions, _large_move, _strays)


def _holds_for_editor(assessor: Assessor, context: AssessorContext, state: Assessed) -> list[Text]:
    """Lists the holds under the run's sign-off setting. An approval of the same values lifts them all."""
    mode = context.scope.sign_off
    if mode == "none":
        return []
    holds: list[Text] = [reason for test in _TESTS if (reason := test(assessor, context, state))]
    if not holds and mode == "all":
        return [ROUTINE_SIGN_OFF()]
    return holds


def is_about(file: StoppedFile, assessor: Assessor, series: str) -> bool:
    """Whether a quarantined file could have a row for this series, on any day."""
    if file.kind == "judgements":
        return not file.subjects or series in file.subjects
    if file.kind == "freight" and "freight" in assessor.inputs:
        group, _, _ = series.removeprefix(f"{assessor.name}.").partition(".")
        return not file.subjects or group in file.subjects
    if file.kind == "deals":
        products = {name.removeprefix("deals:") for name in assessor.inputs if name.startswith("deals:")}
        return bool(products.intersection(file.subjects or products))
    return False


def bears_on_later_days(file: StoppedFile, assessor: Assessor) -> bool:
    """Whether a file has contracts for a term market, which counts each contract in every later week too."""
    if file.kind != "deals" or not isinstance(assessor, MarketAssessor):
        return False
    return assessor.entry.cumulative and assessor.entry.product in file.subjects


def is_in_period(file: StoppedFile, assessor: Assessor, day: date) -> bool:
    """Whether a quarantined file could have a row that counts towards this day's assessment."""
    opened = date.min if bears_on_later_days(file, assessor) else assessor.schedule.previous(day) + DAY
    return any(opened <= dated <= day for dated in file.days_in_doubt)


def quarantine_holds(assessor: Assessor, snapshot: Snapshot, series: str, day: date) -> list[Text]:
    """Lists a hold for each quarantined file that an assessment waits for. No setting or approval lifts these."""
    return [
        WAITS_FOR_FILE(kind=term(file.kind), gate=file.gate)
        for file in waiting_files(snapshot)
        if is_about(file, assessor, series) and is_in_period(file, assessor, day)
    ]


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
        waits = quarantine_holds(assessor, context.snapshot, assessment.series, day) if prices else []
        if waits:
            result.lacks(assessment.series, _IN_QUARANTINE)
        state = _sign_off(assessor, context, assessment, prices, waits=waits, day=day)
        result.prices.update(prices)
        if before is None or state != replace(before, write_id=0):
            result.assessed.append(state)
    for before in stored.values():
        if before.state == "pending":
            emptied = replace(before, state="empty", values={}, methods={}, holds=(), verdicts=[], write_id=0)
            result.assessed.append(emptied)
    result.prices.update(published)
    if context.corrections.acts_by_day:
        follow_corrections(assessor, context, day, result)
    if not result.prices:
        result.lacks(assessor.name, _NO_REPORTS)


def _sign_off(
    assessor: Assessor,
    context: AssessorContext,
    assessment: Assessment,
    prices: dict[Line, Figure],
    *,
    waits: list[Text],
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
        verdicts=[piece.verdict() for piece in assessment.evidence],
    )
    holds = _holds_for_editor(assessor, context, state) if prices else []
    if holds and _approver(context, state):
        holds = []
    if _lacks_second_person(context, state):
        holds.append(NEEDS_SECOND_PERSON())
    # No setting or approval lifts the rest.
    holds += waits
    if flags & PENDING:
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
    for approval in context.snapshot.on(Approval, "", state.day):
        if (approval.series, approval.period, approval.seen) == (state.series, state.period, state.seen):
            return approval.author
    return ""


def _lacks_second_person(context: AssessorContext, state: Assessed) -> bool:
    """Whether a judgement sets the range and still needs the approval of someone other than its author."""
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
    latecomers = [piece for piece in assessment.evidence if piece.submission.key not in known]
    late = [piece.exclude(AFTER_PUBLICATION()).verdict() for piece in latecomers]
    return replace(state, verdicts=[*state.verdicts, *late]) if late else state
