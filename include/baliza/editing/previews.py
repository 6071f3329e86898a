"""An assessment as it would stand after an editor's act. Nothing here writes to the store."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, cast

from baliza.errors import NotFoundError
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.signoff import AFTER_PUBLICATION
from baliza.pricing.snapshot import Assessed, F, Snapshot
from baliza.records.acts import Ruling
from baliza.records.submissions import Submission
from baliza.store.facts import LATEST
from baliza.workspace import Workspace, pricing


class _EditedSnapshot:
    """A snapshot with one more ruling, or without the submissions that an assessment never saw."""

    def __init__(self, snapshot: Snapshot, ruling: Ruling | None, only: set[str] | None) -> None:
        self._snapshot, self._ruling, self._only = snapshot, ruling, only

    def __getattr__(self, name: str) -> Any:
        return getattr(self._snapshot, name)

    def on(self, sort: type[F], topic: str, day: date) -> Sequence[Any]:
        found: Sequence[Any] = self._snapshot.on(sort, topic, day)
        if sort is Ruling and self._ruling and self._ruling.day == day:
            return [*found, self._ruling]
        if self._only is not None and issubclass(sort, Submission):
            return [submission for submission in found if submission.key in self._only]
        return found


def provisional(workspace: Workspace, series: str, period: str, day: date, snapshot: Snapshot) -> Assessed:
    """An assessment from the submissions in hand, whether or not its cut-off has passed."""
    assessor = workspace.plan.lead_calculator(series)
    assert isinstance(assessor, Assessor)
    state = Assessed(
        series=series,
        period=period,
        day=day,
        state="empty",
        unit=assessor.shapes[0].unit,
        values={},
        methods={},
        flags=0,
        holds=(),
        verdicts=[],
    )
    with pricing():
        for each in assessor.assess(workspace.evaluation(workspace.scope(assessor.report, day, day), snapshot), day):
            if (each.series, each.period) == (series, period):
                state.values = {line[2]: figure.value for line, figure in assessor.figures_of(each, day).prices.items()}
                state.verdicts = [reading.verdict() for reading in each.readings]
    return state


def if_ruled(
    workspace: Workspace, state: Assessed, snapshot: Snapshot, submission: Submission, admit: bool
) -> dict[str, Decimal]:
    """The assessment if an editor admitted or excluded one submission."""
    ruling = Ruling(
        day=submission.day,
        write_id=LATEST,
        series="",
        submission_id=submission.key,
        submission_write_id=submission.write_id,
        admit=admit,
        author="",
        reason="",
    )
    return provisional(
        workspace, state.series, state.period, state.day, cast(Snapshot, _EditedSnapshot(snapshot, ruling, None))
    ).values


def reassessed(workspace: Workspace, series: str, day: date, period: str) -> dict[str, Decimal]:
    """A published assessment from the submissions it had, as since amended, admitted or excluded."""
    source, snapshot = workspace.plan.lead_calculator(series), workspace.snapshot(day, day)
    states = snapshot.assessed(source.report, day)
    if (series, period) not in states:
        raise NotFoundError(f"{series} was not assessed from reports on {day}")
    peers = [
        state for state in states.values() if workspace.plan.lead_calculator(state.series) is source
    ]  # freight routes share submissions
    known = {
        verdict.submission_id for state in peers for verdict in state.verdicts if verdict.reason != AFTER_PUBLICATION
    }
    return provisional(workspace, series, period, day, cast(Snapshot, _EditedSnapshot(snapshot, None, known))).values
