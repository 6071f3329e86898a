"""Computes, gates and publishes one report over a range of days."""

import getpass
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from msgspec.structs import replace

from baliza import clock
from baliza.calendars.days import DAY, Span, days_between, span_text
from baliza.errors import BalizaError
from baliza.ingest import alert_texts
from baliza.memory import collector_paused
from baliza.messages import CountedReason, Reason, Text, code_of, joined, message, report_name
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.drafts import Change, Draft, draft_of
from baliza.pricing.model.scope import Scope, part_of, stricter
from baliza.quality.prices import check_prices
from baliza.records.acts import Release, Waiver
from baliza.records.line import Line
from baliza.runs import price_alerts, staleness
from baliza.runs.staleness import DayState, state_of
from baliza.standing.query import standings_of_draft
from baliza.store import facts, journal, prices, runs
from baliza.store.alerts import Alert, raise_alert
from baliza.store.journal import GateResult
from baliza.workspace import Workspace, pricing

_CHUNK = timedelta(days=366)  # limits the memory that a long range takes, and how long other writers wait
_ATTEMPTS = 12
COMPUTING = Reason("computing-days", "Computing {report}, {days}")
_WRITTEN = {
    "new": CountedReason("prices-new", "{count} new", "{count} new"),
    "restated": CountedReason("prices-restated", "{count} restated", "{count} restated"),
    "corrected": CountedReason("prices-corrected", "{count} corrected", "{count} corrected"),
    "withdrawn": CountedReason("prices-withdrawn", "{count} withdrawn", "{count} withdrawn"),
}


@dataclass
class RunOutcome:
    """What one or more runs of a report did. `baliza.standing` says what they left out."""

    report: str
    written: Counter[str] = field(default_factory=Counter)  # by status
    days_changed: set[date] = field(default_factory=set)
    stages: set[str] = field(default_factory=set)
    warnings: dict[str, Text] = field(default_factory=dict)
    unchanged: int = 0
    blocked: int = 0
    days_revised: set[date] = field(default_factory=set)  # on which a published price changed

    @classmethod
    def of(cls, scope: Scope, draft: Draft) -> "RunOutcome":
        return cls(
            report=scope.report,
            written=Counter([each.status for each in draft.changes]),
            days_changed={each.day for each in draft.changes},
            stages=set(scope.stages),
            warnings=dict(draft.warnings),
            unchanged=draft.unchanged,
            blocked=draft.blocked,
            days_revised={each.day for each in draft.changes if each.status != "new"},
        )

    def join(self, other: "RunOutcome") -> None:
        self.written += other.written
        self.days_changed |= other.days_changed
        self.days_revised |= other.days_revised
        self.stages |= other.stages
        self.warnings |= other.warnings
        self.unchanged += other.unchanged
        self.blocked += other.blocked


def written_text(written: Mapping[str, int]) -> Text:
    """Counts the prices of each status, as "12 new, 3 restated"."""
    counts = [_WRITTEN[status](count=count) for status, count in written.items()]
    return joined(counts) or message("nothing-new", "nothing new")


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "a run"  # not shown


def _waivers(workspace: Workspace, scope: Scope, draft: Draft, states: dict[str, dict[date, DayState]]) -> list[Waiver]:
    """Makes an audit record for each pending price whose hold this run lifts by a looser sign-off setting.

    `states` are the states of the run's days before the run is written.
    """
    if scope.restating or not states:
        return []
    pending = {(each.series, each.period, each.day): each for each in prices.pending(workspace.database, *scope.span)}
    plan = workspace.plan_of(scope.catalog)
    found = []
    for state in draft.assessed:
        before = pending.get((state.series, state.period, state.day))
        if before is None or not state.values or set(map(code_of, before.holds)) <= set(map(code_of, state.holds)):
            continue
        ran = state_of(states, part_of(plan.lead_calculator(state.series)), state.day)
        if ran and stricter(ran.setup.sign_off, scope.sign_off) != scope.sign_off:
            waiver = Waiver(
                day=state.day,
                series=state.series,
                period=state.period,
                seen=state.seen,
                run_saw=scope.seen,
                author=_login(),
                reason=message(
                    "run-again-with-looser-sign-off",
                    "the day was run again with sign-off {now} in place of {before}",
                    now=scope.sign_off,
                    before=ran.setup.sign_off,
                ),
            )
            found.append(waiver)
    return found


def compute(workspace: Workspace, scope: Scope) -> Draft:
    with pricing(), collector_paused():
        evaluation = workspace.evaluation(scope)
        try:
            return draft_of(evaluation)
        finally:
            evaluation.close()


def gate_result(workspace: Workspace, scope: Scope, changes: list[Change]) -> tuple[GateResult | None, list[Change]]:
    """Returns the price gate's result for the changes, and the changes that it blocks. Nothing is recorded."""
    releases = workspace.snapshot(scope.first, scope.last, scope.seen).table(Release)
    released = {(each.line, each.day, each.value) for each in releases}
    return check_prices(workspace.catalog_of(scope.catalog), scope.report, changes, released)


def newly_blocked(workspace: Workspace, blocked: list[Change]) -> list[Change]:
    """Returns the blocked changes that no earlier gate has blocked at the same value."""
    if not blocked:
        return []
    known = {
        (Line(series, period, name, unit), day, value)
        for record in journal.blocked_prices(workspace.database)
        for finding in record.result.findings
        for series, period, name, unit, day, value in finding.prices
    }
    return [change for change in blocked if (change.line, change.day, str(change.value)) not in known]


def gate(workspace: Workspace, scope: Scope, draft: Draft) -> tuple[Scope, Draft]:
    """Gates a draft. If any price is blocked, computes the draft again without it and the prices built on it."""
    result, blocked = gate_result(workspace, scope, draft.changes)
    if result is None:
        return scope, draft
    # A price that is already in quarantine fails only a run that names its day.
    failures = newly_blocked(workspace, blocked)
    if not scope.restating:
        failures += [change for change in blocked if scope.first <= change.day <= scope.last]
    if failures or not blocked:
        _record_gate(workspace, scope, result)
    if not blocked:
        return scope, draft
    scope = replace(scope, blocked=_whole_prices(blocked))
    draft = compute(workspace, scope)
    draft.blocked = len(_whole_prices(failures))
    return scope, draft


def _whole_prices(changes: list[Change]) -> frozenset[tuple[str, str, str, date]]:
    return frozenset((change.line.series, change.line.period, change.line.unit, change.day) for change in changes)


def _record_gate(workspace: Workspace, scope: Scope, result: GateResult) -> None:
    with workspace.database.writing() as connection:
        gate_id = journal.record_gate(connection, scope.report, None, result)
        if result.findings:
            raise_alert(connection, alert_texts.of_prices(scope.report, gate_id, result), workspace.digest)


def _done_through(workspace: Workspace, scope: Scope) -> dict[str, date]:
    """Returns the last day that each part is done through. A day whose cut-off is still to come is not done."""
    plan = workspace.plan_of(scope.catalog)
    covered = dict.fromkeys(scope.pulled_in, scope.last)
    for stage in scope.stages:
        assessors = [each for each in plan.of_stage(scope.report, stage) if isinstance(each, Assessor)]
        last = scope.last
        while any(each.schedule.is_due(last) and not each.is_past_cut_off(last, scope.now) for each in assessors):
            last -= DAY
        if last >= scope.first:
            covered[stage] = last
    return covered


def _is_up_to_date(scope: Scope, covered: dict[str, date], states: dict[str, dict[date, DayState]]) -> bool:
    """Whether the store already records these days as fresh, and as run with this setup."""
    wanted = DayState(scope.setup, is_stale=False)
    return all(
        states.get(part, {}).get(day) == wanted
        for part, last in covered.items()
        for day in days_between(scope.first, last)
    )


def _was_run_anew(scope: Scope, states: dict[str, dict[date, DayState]]) -> bool:
    """Whether another run has meanwhile given a restatement's days another catalog or a stricter setting."""
    setups = {state.setup for part in (*scope.stages, *scope.pulled_in) for state in states.get(part, {}).values()}
    return any(
        setup.catalog != scope.catalog or stricter(setup.sign_off, scope.sign_off) != scope.sign_off for setup in setups
    )


def _write(workspace: Workspace, scope: Scope, draft: Draft) -> bool:
    """Stores the draft in one transaction. Returns False if a write that affects it came after it was computed."""
    database = workspace.database
    covered = _done_through(workspace, scope)
    first = min({scope.first} | {state.day for state in draft.assessed} | {change.day for change in draft.changes})
    with database.writing() as connection:
        if staleness.is_overtaken(workspace, scope, first):
            return False
        states = staleness.part_states(workspace, scope.report, scope.first, scope.last)
        if scope.restating and _was_run_anew(scope, states):
            return False
        if draft.changes or draft.assessed or not _is_up_to_date(scope, covered, states):
            waived = facts.revisions(database, _waivers(workspace, scope, draft, states))
            document = workspace.catalog_of(scope.catalog).document
            write_id = runs.write_run(
                database, connection, workspace.lines, scope, document=document, draft=draft, covered=covered
            )
            if waived:
                facts.append(connection, write_id, waived)
        for alert in _alerts(workspace, scope, draft):
            raise_alert(connection, alert, workspace.digest)
    return True


def _alerts(workspace: Workspace, scope: Scope, draft: Draft) -> list[Alert]:
    if not workspace.catalog.report(scope.report).enabled:
        return []
    alerts = []
    if lapsed := [gap for gap in draft.gaps if gap.since]:
        plan = workspace.plan_of(scope.catalog)
        found = standings_of_draft(workspace.database, plan, scope.report, lapsed, Span(*scope.span))
        lacking = [each for each in found if each.why.state in ("too-old", "in-doubt")]
        alerts = [price_alerts.of_lacking_input(scope.report, each) for each in lacking]
    catalog = workspace.catalog_of(scope.catalog)
    return alerts + [price_alerts.of_warning(catalog, scope.report, key, text) for key, text in draft.warnings.items()]


def publish(workspace: Workspace, scope: Scope, draft: Draft) -> tuple[Scope, Draft]:
    """Publish a gated draft. If another run or a new input overtook it, it is computed and gated again."""
    for _ in range(_ATTEMPTS):
        if _write(workspace, scope, draft):
            return scope, draft
        if scope.restating:
            return scope, Draft(blocked=draft.blocked)  # its days are still stale, so the next round takes them
        scope = replace(scope, now=clock.now(), seen=workspace.database.latest_write(), blocked=frozenset())
        scope, draft = gate(workspace, scope, compute(workspace, scope))
    raise BalizaError(
        message(
            "overtaken-again-and-again",
            "{report}: other runs kept changing {days}; run it again",
            report=report_name(scope.report),
            days=span_text(*scope.span),
        )
    )


def chunks(first: date, last: date) -> list[tuple[date, date]]:
    starts = [first + _CHUNK * count for count in range((last - first) // _CHUNK + 1)]
    return [(start, min(last, start + _CHUNK - DAY)) for start in starts]


def run_scope(workspace: Workspace, scope: Scope) -> RunOutcome:
    workspace.progress(COMPUTING(report=report_name(scope.report), days=span_text(*scope.span)))
    with collector_paused():
        scope, draft = gate(workspace, scope, compute(workspace, scope))
        return RunOutcome.of(*publish(workspace, scope, draft))


def run_range(workspace: Workspace, report: str, first: date, last: date, stages: tuple[str, ...] = ()) -> RunOutcome:
    """Runs a report a year at a time. Days after today are left out, since their inputs would only be carried."""
    outcome = RunOutcome(report)
    for span in chunks(first, min(last, workspace.today)):
        outcome.join(run_scope(workspace, workspace.scope(report, *span, stages)))
    return outcome
