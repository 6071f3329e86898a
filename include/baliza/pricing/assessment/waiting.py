"""Which assessments wait for a file in quarantine."""

from datetime import date

from baliza.calendars.days import DAY
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.market import MarketAssessor
from baliza.pricing.model.snapshot import Snapshot, waiting_files
from baliza.records.quarantine import StoppedFile

HOLDING_KINDS = ("deals", "freight", "judgements")
WAITS_FOR_FILE = "waits for a file in quarantine"


def is_about(file: StoppedFile, assessor: Assessor, series: str) -> bool:
    """Whether the file could hold something for this series, on any day."""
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
    """A term market counts every contract signed so far, so a file known to hold some bears on all later weeks."""
    if file.kind != "deals" or not isinstance(assessor, MarketAssessor):
        return False
    return assessor.entry.cumulative and assessor.entry.product in file.subjects


def _is_in_period(file: StoppedFile, assessor: Assessor, day: date) -> bool:
    opened = date.min if bears_on_later_days(file, assessor) else assessor.schedule.previous(day) + DAY
    return any(opened <= dated <= day for dated in file.days_in_doubt)


def quarantine_holds(assessor: Assessor, snapshot: Snapshot, series: str, day: date) -> list[str]:
    """Why an unpublished assessment must wait, whatever the sign-off setting. No approval lifts these."""
    return [
        f"waits for a file in quarantine ({file.kind}, gate {file.gate})"
        for file in waiting_files(snapshot)
        if is_about(file, assessor, series) and _is_in_period(file, assessor, day)
    ]
