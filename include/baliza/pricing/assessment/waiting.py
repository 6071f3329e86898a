"""Says whether an assessment is still to come: it waits for an editor, a file in quarantine, its cut-off or a run."""

from datetime import date

from baliza.calendars.days import DAY
from baliza.messages import Text, marked, term
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.assessment.holds import WAITS_FOR_FILE
from baliza.pricing.model.snapshot import Assessed, Snapshot, waiting_files
from baliza.records.quarantine import StoppedFile

HOLDING_KINDS = (marked("deals"), marked("freight"), marked("judgements"))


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
    market = assessor.catalog.data.markets.get(assessor.name)
    if file.kind != "deals" or market is None:
        return False
    return market.cumulative and market.product in file.subjects


def holds_up(file: StoppedFile, assessor: Assessor, series: str, day: date) -> bool:
    """Whether a quarantined file could have a row that counts towards this day's assessment of the series."""
    if not is_about(file, assessor, series):
        return False
    opened = date.min if bears_on_later_days(file, assessor) else assessor.schedule.previous(day) + DAY
    return any(opened <= dated <= day for dated in file.days_in_doubt)


def quarantine_holds(assessor: Assessor, snapshot: Snapshot, series: str, day: date) -> list[Text]:
    """Lists a hold for each quarantined file that an assessment waits for. No setting or approval lifts these."""
    return [
        WAITS_FOR_FILE(kind=term(file.kind), gate=file.gate)
        for file in waiting_files(snapshot)
        if holds_up(file, assessor, series, day)
    ]


def _brings_news(assessment: Assessment, stored: Assessed | None) -> bool:
    """Whether an assessment from today's inputs has a range of its own, or submissions that no run has read."""
    low = assessment.figures.get("low")
    if low and low.method != "carried":
        return True
    read = {verdict.submission_id for verdict in stored.verdicts} if stored else set()
    return any(piece.outcome != "excluded" and piece.submission.key not in read for piece in assessment.evidence)


def is_to_come(assessor: Assessor, context: AssessorContext, series: str, period: str, day: date) -> bool:
    """Whether an assessment that has no figure for the day may yet get one."""
    result = context.result(assessor, day)
    if (series, period) in result.pending:
        return True
    states = {(state.series, state.period): state for state in context.assessed(assessor, day)}
    stored = states.get((series, period))
    if assessor.is_retired(day) or (stored and stored.state in ("published", "moot")):
        return False
    if quarantine_holds(assessor, context.snapshot, series, day):
        return True
    is_past_cut_off = assessor.is_past_cut_off(day, context.scope.now)
    if is_past_cut_off and not result.is_stored:
        return False
    for assessment in context.kept((is_to_come, assessor, day), lambda: assessor.assess(context, day)):
        if (assessment.series, assessment.period) == (series, period):
            # Before the cut-off, any market that is in use may still trade.
            return _brings_news(assessment, stored) or (bool(assessment.figures) and not is_past_cut_off)
    return False
