"""Works published assessments out again from the submissions that they had, as since amended or ruled on."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from baliza.calendars.days import days_between
from baliza.editing.corrections.preview import unstored
from baliza.editing.provisional import provisional_assessment
from baliza.errors import NotFoundError
from baliza.messages import Advice, message, series_name
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION, submissions_had
from baliza.pricing.model.snapshot import Assessed, Verdict, edited
from baliza.records.acts import Act, Ruling
from baliza.workspace import Workspace

_LONGEST_PERIOD = timedelta(days=45)  # from a trade to the last assessment whose period can hold it
BY_REASSESSING = Advice(
    command="`correct --reassess`",  # not shown
    page=message("reassess-on-page", "“Reassess from the reports”, on the price's page"),
)


class SubmissionName(NamedTuple):
    """Names a submission across markets. A deal and a freight rate may share an id."""

    key: str
    is_freight: bool


def verdicts_had(state: Assessed) -> dict[SubmissionName, Verdict]:
    """The verdicts on the submissions that the assessment had when it was published."""
    return {
        SubmissionName(verdict.submission_id, verdict.type == "freight"): verdict
        for verdict in state.verdicts
        if not AFTER_PUBLICATION.matches(verdict.reason)
    }


def published_states(workspace: Workspace, first: date, last: date) -> list[Assessed]:
    return [state for state in states_between(workspace, first, last) if state.state == "published"]


def states_between(workspace: Workspace, first: date, last: date) -> list[Assessed]:
    """The stored state of every assessment whose period can hold one of these days."""
    last += _LONGEST_PERIOD
    snapshot = workspace.snapshot(first, last)
    return [
        state
        for report in workspace.catalog.data.reports
        for day in days_between(first, last)
        for state in snapshot.assessed(report, day).values()
        if workspace.plan.calculators_of(state.series)
    ]


def reassess(workspace: Workspace, state: Assessed, acts: Sequence[Act] = (), seen: int | None = None) -> Assessed:
    """Works one published assessment out again, as of the write `seen` or the latest, and with `acts` applied."""
    assessor = workspace.plan.lead_calculator(state.series)
    snapshot = workspace.snapshot(state.day, state.day, seen)
    states = snapshot.assessed(assessor.report, state.day).values()
    # A freight route may be priced from other routes' submissions, so those count too.
    known = submissions_had(peer for peer in states if assessor in workspace.plan.calculators_of(peer.series))
    return provisional_assessment(
        workspace, state.series, state.period, state.day, edited(snapshot, unstored(acts), only=known)
    )


def state_of(workspace: Workspace, series: str, period: str, day: date) -> Assessed:
    report = workspace.plan.lead_calculator(series).report
    state = workspace.snapshot(day, day).assessed(report, day).get((series, period))
    if state is None:
        raise NotFoundError(
            message(
                "nothing-to-reassess",
                "{series} was not assessed from reports on {day}",
                series=series_name(series),
                day=day,
            )
        )
    return state


def _changed(before: Assessed, after: Assessed) -> set[SubmissionName]:
    """The submissions whose verdict, price or volume differs between two assessments."""
    now = verdicts_had(after)
    changed = set()
    for named, old in verdicts_had(before).items():
        new = now.get(named)
        if new is None or (new.outcome, new.price, new.volume) != (old.outcome, old.price, old.volume):
            changed.add(named)
    return changed


def with_related(workspace: Workspace, state: Assessed, rulings: Sequence[Ruling]) -> list[Assessed]:
    """The assessment, and every other published one that has a changed submission in common with it."""
    days = [state.day, *(verdict.day for verdict in state.verdicts)]
    others = published_states(workspace, min(days) - _LONGEST_PERIOD, state.day)
    others = [
        other for other in others if (other.series, other.period, other.day) != (state.series, state.period, state.day)
    ]
    found = [state]
    shared = set(verdicts_had(state))
    if "distance" in state.methods.values():
        shared |= {named for other in others if _are_peers(workspace, state, other) for named in verdicts_had(other)}
    looked_at: set[SubmissionName] = set()
    while shared := shared - looked_at:
        looked_at |= shared
        for other in [other for other in others if shared & verdicts_had(other).keys()]:
            changed = _changed(other, reassess(workspace, other, rulings))
            if changed & looked_at:
                others.remove(other)
                found.append(other)
                shared = shared | changed
    # A route that is priced by distance rests on other routes' submissions, and has no verdict on them.
    by_distance = [other for other in others if "distance" in other.methods.values()]
    return found + [other for other in by_distance if any(_are_peers(workspace, other, each) for each in found)]


def _are_peers(workspace: Workspace, one: Assessed, other: Assessed) -> bool:
    """Whether one calculator assessed both on one day."""
    lead = workspace.plan.lead_calculator
    return one.day == other.day and lead(one.series) is lead(other.series)
