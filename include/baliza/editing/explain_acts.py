"""Tells an editor why a ruling, judgement or approval has not published or moved a price."""

from collections.abc import Collection
from datetime import date

from baliza.editing.corrections.reassessing import BY_REASSESSING, states_between
from baliza.messages import Reason, Text, joined, message, series_name
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION
from baliza.pricing.model.snapshot import Assessed, Verdict
from baliza.queries.price_names import price_name
from baliza.records.acts import Ruling
from baliza.records.submissions import FreightSubmission, Submission
from baliza.store import facts, prices
from baliza.workspace import Workspace

_PUBLISHED_WITH = Reason(
    "ruling-published-with", "{name} of {day} is already published with {key} in it, so nothing changes."
)
_PUBLISHED_WITHOUT = Reason(
    "ruling-published-without", "{name} of {day} is already published without {key}, so nothing changes."
)
_PUBLISHED_BEFORE = Reason(
    "ruling-published-before", "{name} of {day} was published before {key} came, and later reports never move a price."
)
_NEEDS_CORRECTION = Reason(
    "ruling-needs-correction", "{name} of {day} is already published, so only a correction moves it ({how})."
)
_STILL_NOT_COUNTED = Reason("ruling-still-not-counted", "{key} still does not count in {name} of {day}: {reason}.")
_STILL_PENDING = Reason("price-still-pending", "{name} of {day} is still pending: {holds}.")
_ALSO_REPORTED = Reason("ruling-covers-others", "The ruling is on the deal, which is also reported as {keys}.")
_RULING_REPLACED = Reason("ruling-replaced", "Another ruling on {key} has taken the place of this one.")
_NOT_READ_YET = Reason(
    "ruling-not-read-yet", "No assessment has read {key} yet, so no price changes now. The ruling holds when one does."
)
_JUDGEMENT_UNUSED = Reason(
    "judgement-not-used", "The judgement does not set {name} of {day}: the day's reports set its range."
)


def _name(state: Assessed) -> Text:
    return price_name(state.series, state.period)


def _still_pending(state: Assessed) -> Text:
    return _STILL_PENDING(name=_name(state), day=state.day, holds=joined(state.holds, "; "))


def _of_verdict(state: Assessed, verdict: Verdict, ruling: Ruling) -> list[Text]:
    name = _name(state)
    key = verdict.submission_id
    counts = verdict.outcome == "used"
    if state.state == "published" and (state.published_in or state.write_id) < ruling.write_id:
        if counts and ruling.admit:
            return [_PUBLISHED_WITH(name=name, day=state.day, key=key)]
        if not counts and not ruling.admit:
            return [_PUBLISHED_WITHOUT(name=name, day=state.day, key=key)]
        if AFTER_PUBLICATION.matches(verdict.reason):
            return [_PUBLISHED_BEFORE(name=name, day=state.day, key=key)]
        return [_NEEDS_CORRECTION(name=name, day=state.day, how=BY_REASSESSING)]
    notes: list[Text] = []
    if ruling.admit and not counts:
        notes.append(_STILL_NOT_COUNTED(key=key, name=name, day=state.day, reason=verdict.reason))
    if state.state == "pending":
        notes.append(_still_pending(state))
    return notes


def of_ruling(workspace: Workspace, submission: Submission, admit: bool, series: str = "") -> list[Text]:
    """The notes on a ruling that has just been stored."""
    ruling = facts.by_key(workspace.database, Ruling, Ruling.key_of(submission.key, series, submission.sort))
    if ruling is None or ruling.admit != admit:
        return [_RULING_REPLACED(key=submission.key)]
    keys = {submission.key, *ruling.others}
    is_freight = isinstance(submission, FreightSubmission)
    judged = []
    for state in states_between(workspace, ruling.day, submission.day):
        own = [each for each in state.verdicts if each.submission_id in keys and (each.type == "freight") == is_freight]
        if own and series in ("", state.series):
            # A deal counts through one of its submissions.
            telling = max(own, key=lambda each: (each.outcome == "used", each.submission_id == submission.key))
            judged.append((state, telling))
    notes: list[Text] = [_ALSO_REPORTED(keys=joined(ruling.others))] if ruling.others else []
    if not judged:
        notes.append(_NOT_READ_YET(key=submission.key))
    return notes + [note for state, verdict in judged for note in _of_verdict(state, verdict, ruling)]


def of_judgement(workspace: Workspace, series: str, period: str, day: date) -> list[Text]:
    """The notes on a judgement that has just been stored."""
    report = workspace.plan.lead_calculator(series).report
    states = [
        state
        for state in workspace.snapshot(day, day).assessed(report, day).values()
        if state.series == series and period in ("", state.period) and state.values
    ]
    if not states:
        return [
            message(
                "judgement-not-assessed-yet",
                "No run has assessed {series} on {day} yet, so no price changes now. The judgement holds when one"
                " does.",
                series=series_name(series),
                day=day,
            )
        ]
    notes: list[Text] = []
    for state in states:
        if state.methods.get("low") != "judgement":
            notes.append(_JUDGEMENT_UNUSED(name=_name(state), day=day))
        if state.state == "pending":
            notes.append(_still_pending(state))
    return notes


def of_approval(workspace: Workspace, approved: Collection[tuple[str, str, date]]) -> list[Text]:
    """A note for each price that is still pending after its approval. `approved` holds series, period and day."""
    days = [day for _, _, day in approved]
    return [
        _still_pending(state)
        for state in prices.pending(workspace.database, min(days), max(days))
        if (state.series, state.period, state.day) in approved
    ]
