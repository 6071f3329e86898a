"""Which days were worked out before something that bears on them was known."""

from datetime import date
from functools import cache

from baliza.ingest.kinds import HISTORY_REACH, KINDS, fed_by
from baliza.pricing.calculator import Calculator
from baliza.pricing.plan import Plan
from baliza.store import runs
from baliza.workspace import Workspace

EDIT = "edit"
_NO_LIMIT = date.max.toordinal()


def _reads_earlier_days(calculator: Calculator) -> bool:
    slower = any(
        need.schedule is not calculator.schedule and need.schedule.rule.every != "calendar-day"
        for need in calculator.needs
    )
    return calculator.assessed or calculator.looks_back or bool(calculator.looks_back_on) or slower


@cache
def _reaches(plan: Plan, report: str) -> dict[str, int]:
    """For each kind of entry that bears on a report, how many days past its own dates it reaches."""
    own = [each for each in plan.calculators if each.report == report]
    reads_history = any(map(_reads_earlier_days, own))
    reaches = {
        name: _NO_LIMIT if kind.reach is None else kind.reach
        for name, kind in KINDS.items()
        if set(fed_by(plan, name)) & set(own)
    }
    reaches[EDIT] = 2 * HISTORY_REACH  # a corrected benchmark stays in billed prices for two quarters
    for other in plan.reports_read_by(report):
        reaches[runs.publication_kind(other)] = HISTORY_REACH * (reads_history or other != report)
    return reaches


def _touches(workspace: Workspace, report: str, after: int) -> list[tuple[int, int, int]]:
    """Each later entry, with the first and last day that it bears on, as ordinals."""
    reaches = _reaches(workspace.plan, report)
    return [
        # A dispatch file can map a plant for earlier weeks too.
        (write_id, 0 if kind == "dispatch" else first.toordinal(), last.toordinal() + reaches[kind])
        for write_id, kind, first, last in runs.writes_after(workspace.database, after, reaches)
    ]


def is_overtaken(workspace: Workspace, report: str, seen: int, first: date, last: date) -> bool:
    return any(
        start <= last.toordinal() and end >= first.toordinal() for _, start, end in _touches(workspace, report, seen)
    )


def day_states(
    workspace: Workspace, report: str, first: date = date.min, last: date = date.max
) -> dict[str, dict[date, bool]]:
    """For each stage and each day that a run has covered: whether it is stale."""
    import numpy as np

    covered = runs.coverage_of(workspace.database, report, first, last)
    if not covered:
        return {}
    start = max(first, min(row.first_day for row in covered)).toordinal()
    length = min(last, max(row.last_day for row in covered)).toordinal() - start + 1

    def part(low: int, high: int) -> slice:
        return slice(max(low - start, 0), max(min(high - start + 1, length), 0))

    done = {stage: np.zeros(length, dtype=np.int64) for stage in {row.stage for row in covered}}
    for write_id, stage, low, high in covered:
        done[stage][part(low.toordinal(), high.toordinal())] = write_id
    touched = np.zeros(length, dtype=np.int64)
    for write_id, low, high in _touches(workspace, report, min(row.entry_id for row in covered)):
        touched[part(low, high)] = write_id
    return {
        stage: {date.fromordinal(start + int(at)): bool(touched[at] > entries[at]) for at in np.flatnonzero(entries)}
        for stage, entries in done.items()
    }
