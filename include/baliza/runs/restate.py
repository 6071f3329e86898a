"""Works out again every published day that a later input, decision or price bears on."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from baliza.calendars.days import DAY, days_between, days_text, spans
from baliza.intake.declaration import HISTORY_REACH
from baliza.kinds import KINDS
from baliza.messages import counted_message, lines, marked, message, report_name
from baliza.pricing.assessment.holds import AWAITS_NAMED_PRICE
from baliza.pricing.model.scope import Scope, Setup, stage_of, stricter
from baliza.runs.compute import RunOutcome, chunks, run_scope
from baliza.runs.mailing import mail_reports
from baliza.runs.moot import clear_moot
from baliza.runs.outputs import write_all_outputs
from baliza.runs.owed_files import FilesOwedError, after_storing
from baliza.runs.staleness import part_states
from baliza.store import prices
from baliza.store.alerts import Alert
from baliza.workspace import Workspace

_ROUNDS = 50
_ALERT_DAYS = "restatement.alert-days"
_LOAD_STORED = message("load-is-stored", "What was loaded is stored.")


class Work(NamedTuple):
    """Consecutive days on which the same parts of a report were run with the same setup."""

    first: date
    last: date
    parts: tuple[str, ...]
    setup: Setup


def work_on(
    workspace: Workspace, report: str, first: date = date.min, last: date = date.max, *, stale_only: bool = True
) -> list[Work]:
    """Groups the days in the range that runs have worked out, oldest first. By default, only stale days count."""
    parts_of: dict[tuple[date, Setup], list[str]] = defaultdict(list)
    for part, days in sorted(part_states(workspace, report, first, last).items()):
        for day, state in days.items():
            if state.is_stale or not stale_only:
                parts_of[day, state.setup].append(part)
    days_of = defaultdict(list)
    for (day, setup), parts in parts_of.items():
        days_of[tuple(parts), setup].append(day)
    return sorted(
        Work(start, end, parts, setup)
        for (parts, setup), dates in days_of.items()
        for span in spans(dates)
        for start, end in chunks(*span)
    )


def _stale(workspace: Workspace, report: str, only: set[date] | None) -> list[Work]:
    if only is None:
        return work_on(workspace, report)
    return [
        work._replace(first=span.first, last=span.last)
        for work in work_on(workspace, report, min(only), max(only))
        for span in spans(day for day in only if work.first <= day <= work.last)
    ]


def restating_scope(workspace: Workspace, report: str, work: Work) -> Scope:
    """Returns a scope with the days' own catalog, and the stricter of their sign-off setting and today's."""
    today = workspace.scope(report, work.first, work.last)
    stages = workspace.catalog_of(work.setup.catalog).report(report).stages
    return replace(
        today,
        stages=tuple(stage for stage in stages if stage in work.parts),
        pulled_in=tuple(part for part in work.parts if part != stage_of(part)),
        catalog=work.setup.catalog,
        sign_off=stricter(work.setup.sign_off, today.sign_off),
        restating=True,
    )


def _restate_report(workspace: Workspace, report: str, only: set[date] | None, outcomes: dict[str, RunOutcome]) -> bool:
    """Restates until no day is stale, since one change can make later days stale. Returns whether a price changed."""
    changed = False
    for _ in range(_ROUNDS):
        stale = _stale(workspace, report, only)
        if not stale:
            break
        for work in stale:
            outcome = run_scope(workspace, restating_scope(workspace, report, work))
            outcomes.setdefault(report, RunOutcome(report)).join(outcome)
            changed |= bool(outcome.written)
    return changed


def _restate_reports(workspace: Workspace, days_of: Mapping[str, set[date] | None]) -> list[RunOutcome]:
    """Restates the stale days of these reports: those given, or all of them for None."""
    outcomes: dict[str, RunOutcome] = {}
    reports = workspace.plan.reports_in_order([each for each in workspace.catalog.enabled_reports if each in days_of])
    try:
        clear_moot(workspace)
        # Reports may read each other, so a change in one sends the others round again.
        for _ in range(_ROUNDS):
            changed = [report for report in reports if _restate_report(workspace, report, days_of[report], outcomes)]
            if not changed and not clear_moot(workspace):
                break
    finally:
        workspace.alert(*_far_back_alerts(workspace, list(outcomes.values())))
    return list(outcomes.values())


def catch_up(workspace: Workspace, reports: Sequence[str], first: date, last: date) -> list[RunOutcome]:
    """Works in the stored inputs that a run of these reports and days depends on. Call it before that run."""
    behind = {other for report in reports for other in workspace.plan.reports_behind(report)}
    days_before = set(days_between(first - HISTORY_REACH, first - DAY))
    with_own_days = days_before.union(days_between(first, min(last, workspace.today)))
    return _restate_reports(workspace, {each: days_before if each in reports else with_own_days for each in behind})


def _send_out(workspace: Workspace) -> None:
    try:
        write_all_outputs(workspace)
    except FilesOwedError:
        # Emails and alerts need no file, and the error will keep the caller from sending the alerts.
        mail_reports(workspace)
        workspace.send_alerts()
        raise
    mail_reports(workspace)


def restate(workspace: Workspace, only: set[date] | None = None) -> list[RunOutcome]:
    """Restates every stale day, or those in `only`, and writes all files that are owed, whatever left them so.

    Returns an outcome for each report that had work.
    """
    outcomes = _restate_reports(workspace, dict.fromkeys(workspace.catalog.enabled_reports, only))
    workspace.once_stored(_send_out)
    return outcomes


def _far_back_alerts(workspace: Workspace, outcomes: list[RunOutcome]) -> list[Alert]:
    """Makes one alert if prices changed on days so old that readers may have settled on them."""
    today = workspace.today
    if _ALERT_DAYS not in workspace.catalog.data.constants:
        return []
    limit = workspace.catalog.number(_ALERT_DAYS, today)
    far_back = [each for each in outcomes if any((today - day).days > limit for day in each.days_revised)]
    if not far_back:
        return []
    changed = [
        message(
            "restated-report-days",
            "Report: {report}. Dates: {days}.",
            report=report_name(each.report),
            days=days_text(each.days_revised),
        )
        for each in far_back
    ]
    what_to_do = message(
        "restated-far-back-advice",
        "What to do: see the changes in the newest feed files, and tell whoever has settled on these prices.",
    )
    alert = Alert(
        key=f"restated|{workspace.database.latest_write()}",
        kind=marked("restatement"),
        title=counted_message(
            "restated-far-back",
            "A restatement changed prices over {count} day old",
            "A restatement changed prices over {count} days old",
            count=int(limit),
        ),
        body=lines([*changed, what_to_do]),
    )
    return [alert]


def restate_after_load(workspace: Workspace, *kinds: str) -> list[RunOutcome]:
    """Restates what loaded files of these kinds affect.

    After files for assessments alone, only pending days are restated, and the days that they wait for: more files may
    follow, and publishing is final.
    """
    with after_storing(_LOAD_STORED):
        if not all(KINDS[kind].for_assessments for kind in kinds):
            return restate(workspace)
        pending = prices.pending(workspace.database)
        days = {state.day for state in pending}
        for day in {state.day for state in pending if any(map(AWAITS_NAMED_PRICE.matches, state.holds))}:
            days.update(days_between(day - HISTORY_REACH, day))
        return restate(workspace, days) if days else []
