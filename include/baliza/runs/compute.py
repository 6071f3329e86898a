"""Compute, gate and publish one report over a range of days."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from msgspec.structs import replace

from baliza.calendars.days import DAY, days_between, span_text
from baliza.errors import BalizaError
from baliza.ingest import notices
from baliza.memory import collector_paused
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.drafts import Draft, draft_of, merged
from baliza.pricing.scope import Scope
from baliza.quality.prices import check_prices
from baliza.records.acts import Release
from baliza.runs import staleness
from baliza.store import journal, runs
from baliza.store.alerts import Alert, raise_alert
from baliza.workspace import Workspace, pricing

CHUNK = timedelta(days=366)  # bounds the memory of a long range, and how long it holds the writers' turn
_ATTEMPTS = 12


@dataclass
class Outcome:
    """What one or more runs of a report published and left out."""

    report: str
    written: Counter[str] = field(default_factory=Counter)  # by status
    days_changed: set[date] = field(default_factory=set)
    left_out: Draft = field(default_factory=Draft)  # its gaps and warnings
    unchanged: int = 0
    blocked: int = 0

    @classmethod
    def of(cls, scope: Scope, draft: Draft) -> "Outcome":
        written, days = Counter([each.status for each in draft.changes]), {each.day for each in draft.changes}
        left_out = Draft(gaps=draft.gaps, warnings=draft.warnings)
        return cls(scope.report, written, days, left_out, draft.unchanged, len(scope.blocked))

    def join(self, other: "Outcome") -> None:
        self.written += other.written
        self.days_changed |= other.days_changed
        self.left_out = merged([self.left_out, other.left_out])
        self.unchanged += other.unchanged
        self.blocked += other.blocked


def compute(workspace: Workspace, scope: Scope) -> Draft:
    with pricing(), collector_paused():
        evaluation = workspace.evaluation(scope)
        try:
            return draft_of(evaluation)
        finally:
            evaluation.close()


def gate(workspace: Workspace, scope: Scope, draft: Draft) -> tuple[Scope, Draft]:
    """Returns the draft without the prices that the gate blocks, and those built on them."""
    releases = workspace.snapshot(scope.first, scope.last, scope.seen).table(Release)
    result, blocked = check_prices(
        workspace.catalog, scope.report, draft.changes, {(each.line, each.day, each.value) for each in releases}
    )
    if result is None:
        return scope, draft
    with workspace.database.writing() as connection:
        gate_id = journal.record_gate(connection, scope.report, None, result)
        if result.findings:
            raise_alert(connection, notices.of_prices(scope.report, gate_id, result), workspace.digest)
    if not blocked:
        return scope, draft
    scope = replace(scope, blocked=frozenset((*change.line[:2], change.line[3], change.day) for change in blocked))
    return scope, compute(workspace, scope)


def _done_through(workspace: Workspace, scope: Scope) -> dict[str, date]:
    """A stage is not done for a day on which one of its cut-offs is still to come."""
    covered = {}
    for stage in scope.stages:
        assessors = [each for each in workspace.plan.of_stage(scope.report, stage) if isinstance(each, Assessor)]
        last = scope.last
        while any(each.schedule.is_due(last) and not each.is_past_cut_off(last, scope.now) for each in assessors):
            last -= DAY
        if last >= scope.first:
            covered[stage] = last
    return covered


def _is_up_to_date(workspace: Workspace, scope: Scope, covered: dict[str, date]) -> bool:
    states = staleness.day_states(workspace, scope.report, scope.first, scope.last)
    return not any(
        states.get(stage, {}).get(day, True)
        for stage, last in covered.items()
        for day in days_between(scope.first, last)
    )


def _write(workspace: Workspace, scope: Scope, draft: Draft) -> bool:
    """One transaction. False if something that the draft should have seen was stored meanwhile."""
    database, covered = workspace.database, _done_through(workspace, scope)
    first = min({scope.first} | {state.day for state in draft.assessed} | {change.day for change in draft.changes})
    with database.writing() as connection:
        if staleness.is_overtaken(workspace, scope.report, scope.seen, first, scope.last):
            return False
        if draft.changes or draft.assessed or not _is_up_to_date(workspace, scope, covered):
            runs.write_run(database, connection, workspace.lines, scope, workspace.catalog.document, draft, covered)
        for alert in _alerts(workspace, scope, draft):
            raise_alert(connection, alert, workspace.digest)
    return True


def _alerts(workspace: Workspace, scope: Scope, draft: Draft) -> list[Alert]:
    if not workspace.catalog.report(scope.report).enabled:
        return []
    stale = [gap for gap in draft.gaps.values() if gap.stale_since]
    # A stopped file or a failed download has had its own alert, which names these prices.
    told = {record.subject for record in journal.stopped_files(workspace.database)} if stale else set()
    told |= {
        gap.source for gap in stale if (attempt := journal.last_fetch(workspace.database, gap.source)) and attempt.error
    }
    return [notices.of_gap(scope.report, gap) for gap in stale if gap.source not in told] + [
        notices.of_warning(scope.report, key, text) for key, text in draft.warnings.items()
    ]


def publish(workspace: Workspace, scope: Scope, draft: Draft) -> tuple[Scope, Draft]:
    """Publish a gated draft. If another run or a new input overtook it, it is computed and gated again."""
    for _ in range(_ATTEMPTS):
        if _write(workspace, scope, draft):
            return scope, draft
        scope = workspace.scope(scope.report, scope.first, scope.last, scope.stages)
        scope, draft = gate(workspace, scope, compute(workspace, scope))
    raise BalizaError(f"{scope.report}: other runs kept changing {span_text(scope.first, scope.last)}; run it again")


def chunks(first: date, last: date) -> list[tuple[date, date]]:
    starts = [first + CHUNK * count for count in range((last - first) // CHUNK + 1)]
    return [(start, min(last, start + CHUNK - DAY)) for start in starts]


def run_range(workspace: Workspace, report: str, first: date, last: date, stages: tuple[str, ...] = ()) -> Outcome:
    """Days after today are left out: their inputs would only be carried."""
    outcome = Outcome(report)
    for span in chunks(first, min(last, workspace.today)):
        workspace.progress(f"Computing {report}, {span_text(*span)}")
        with collector_paused():
            scope = workspace.scope(report, *span, stages)
            outcome.join(Outcome.of(*publish(workspace, *gate(workspace, scope, compute(workspace, scope)))))
    return outcome
