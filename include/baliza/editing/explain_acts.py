"""Tells an editor why a ruling, judgement or approval has not published or moved a price."""

from collections.abc import Collection
from datetime import date

from baliza.editing.corrections.reassessing import states_between
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION
from baliza.pricing.model.snapshot import Assessed, Verdict
from baliza.records.acts import Ruling
from baliza.records.submissions import FreightSubmission, Submission
from baliza.store import facts, prices
from baliza.workspace import Workspace


def _name(state: Assessed) -> str:
    return f"{state.series} {state.period}".strip()


def _still_pending(state: Assessed) -> str:
    return f"{_name(state)} of {state.day} is still pending: {'; '.join(state.holds)}."


def _of_verdict(state: Assessed, verdict: Verdict, ruling: Ruling) -> list[str]:
    name = _name(state)
    key = verdict.submission_id
    counts = verdict.outcome == "used"
    if state.state == "published" and (state.published_in or state.write_id) < ruling.write_id:
        if counts and ruling.admit:
            return [f"{name} of {state.day} is already published with {key} in it, so nothing changes."]
        if not counts and not ruling.admit:
            return [f"{name} of {state.day} is already published without {key}, so nothing changes."]
        if verdict.reason == AFTER_PUBLICATION:
            return [f"{name} of {state.day} was published before {key} came, and later reports never move a price."]
        return [f"{name} of {state.day} is already published, so only a correction moves it (`correct --reassess`)."]
    notes = []
    if ruling.admit and not counts:
        notes.append(f"{key} still does not count in {name} of {state.day}: {verdict.reason}.")
    if state.state == "pending":
        notes.append(_still_pending(state))
    return notes


def of_ruling(workspace: Workspace, submission: Submission, admit: bool, series: str = "") -> list[str]:
    """The notes on a ruling that has just been stored."""
    ruling = facts.by_key(workspace.database, Ruling, f"{submission.key}|{series}")
    if ruling is None or ruling.admit != admit:
        return [f"Another ruling on {submission.key} has taken the place of this one."]
    is_freight = isinstance(submission, FreightSubmission)
    judged = [
        (state, verdict)
        for state in states_between(workspace, submission.day, submission.day)
        for verdict in state.verdicts
        if verdict.submission_id == submission.key
        and (verdict.type == "freight") == is_freight
        and series in ("", state.series)
    ]
    if not judged:
        return [
            f"No assessment has read {submission.key} yet, so no price changes now. The ruling holds when one does."
        ]
    return [note for state, verdict in judged for note in _of_verdict(state, verdict, ruling)]


def of_judgement(workspace: Workspace, series: str, period: str, day: date) -> list[str]:
    """The notes on a judgement that has just been stored."""
    report = workspace.plan.lead_calculator(series).report
    states = [
        state
        for state in workspace.snapshot(day, day).assessed(report, day).values()
        if state.series == series and period in ("", state.period) and state.values
    ]
    if not states:
        return [
            f"No run has assessed {series} on {day} yet, so no price changes now. The judgement holds when one does."
        ]
    notes = []
    for state in states:
        if state.methods.get("low") != "judgement":
            notes.append(f"The judgement does not set {_name(state)} of {day}: the day's reports set its range.")
        if state.state == "pending":
            notes.append(_still_pending(state))
    return notes


def of_approval(workspace: Workspace, approved: Collection[tuple[str, str, date]]) -> list[str]:
    """A note for each price that is still pending after its approval. `approved` holds series, period and day."""
    days = [day for _, _, day in approved]
    return [
        _still_pending(state)
        for state in prices.pending(workspace.database, min(days), max(days))
        if (state.series, state.period, state.day) in approved
    ]
