"""Works out again every published day that a later input, decision or price bears on."""

from collections import defaultdict
from datetime import date

from baliza.calendars.days import spans
from baliza.ingest.kinds import KINDS
from baliza.runs.compute import Outcome, run_range
from baliza.runs.outputs import refresh_lists, write_outputs
from baliza.runs.staleness import day_states
from baliza.store import prices
from baliza.workspace import Workspace

_ROUNDS = 50


def stale_work(
    workspace: Workspace, report: str, only: set[date] | None = None
) -> list[tuple[date, date, tuple[str, ...]]]:
    states, stages = day_states(workspace, report), workspace.catalog.report(report).stages
    stale_days = {
        day for days in states.values() for day, stale in days.items() if stale and (only is None or day in only)
    }
    by_stages = defaultdict(list)
    for day in stale_days:
        by_stages[tuple(stage for stage in stages if states.get(stage, {}).get(day))].append(day)
    return sorted((first, last, stages) for stages, days in by_stages.items() if stages for first, last in spans(days))


def restate(workspace: Workspace, only: set[date] | None = None) -> list[Outcome]:
    """Returns an outcome for each report that had work. A restated price can make later days stale in turn."""
    outcomes: dict[str, Outcome] = {}
    for report in workspace.plan.reports_in_order(workspace.catalog.enabled_reports):
        for _ in range(_ROUNDS):
            work = stale_work(workspace, report, only)
            if not work:
                break
            for first, last, stages in work:
                outcomes.setdefault(report, Outcome(report)).join(run_range(workspace, report, first, last, stages))
        if report in outcomes:
            write_outputs(workspace, report)
        if workspace.catalog.report(report).listings:
            refresh_lists(workspace, report)
    return list(outcomes.values())


def restate_after_load(workspace: Workspace, kind: str) -> list[Outcome]:
    """An assessment cannot be taken back, and more files may follow this one, so it only refreshes pending days."""
    if not KINDS[kind].for_assessments:
        return restate(workspace)
    days = {state.day for state in prices.pending(workspace.database)}
    return restate(workspace, days) if days else []
