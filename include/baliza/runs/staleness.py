"""Which days were worked out before something that bears on them was known."""

from datetime import date
from functools import cache
from typing import NamedTuple

from baliza.ingest.kinds import EDIT as EDIT
from baliza.ingest.kinds import KINDS, fed_by
from baliza.intake.declaration import HISTORY_REACH
from baliza.pricing.calculator import Calculator
from baliza.pricing.plan import Plan
from baliza.store import runs
from baliza.workspace import Workspace

_NO_LIMIT = date.max.toordinal()


class _Touch(NamedTuple):
    """A write, and the first and last day that it bears on, as ordinals."""

    write_id: int
    start: int
    end: int


def _reads_earlier_days(calculator: Calculator) -> bool:
    slower = any(
        need.schedule is not calculator.schedule and need.schedule.rule.every != "calendar-day"
        for need in calculator.needs
    )
    return calculator.assessed or calculator.looks_back or bool(calculator.looks_back_on) or slower


@cache
def _reaches(plan: Plan, report: str) -> dict[str, int]:
    """For each kind of write that bears on a report, how many days past its own dates it reaches."""
    own = [each for each in plan.calculators if each.report == report]
    reads_history = any(map(_reads_earlier_days, own))
    reaches = {
        name: _NO_LIMIT if kind.reach is None else kind.reach.days
        for name, kind in KINDS.items()
        if set(fed_by(plan, name)) & set(own)
    }
    reaches[EDIT] = 2 * HISTORY_REACH.days  # a corrected benchmark stays in billed prices for two quarters
    for other in plan.reports_read_by(report):
        reaches_later_days = reads_history or other != report
        reaches[runs.publication_kind(other)] = HISTORY_REACH.days if reaches_later_days else 0
    return reaches


def _touches(workspace: Workspace, report: str, after: int) -> list[_Touch]:
    """Each later write that bears on a report."""
    reaches = _reaches(workspace.plan, report)
    touches = []
    for write_id, kind, first, last in runs.writes_after(workspace.database, after, reaches):
        reaches_back = kind in KINDS and KINDS[kind].reaches_back
        start = 0 if reaches_back else first.toordinal()
        touches.append(_Touch(write_id, start, end=last.toordinal() + reaches[kind]))
    return touches


def is_overtaken(workspace: Workspace, report: str, seen: int, first: date, last: date) -> bool:
    """Whether a write after the one seen bears on any of these days."""
    touches = _touches(workspace, report, seen)
    return any(touch.start <= last.toordinal() and touch.end >= first.toordinal() for touch in touches)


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
        stage: {date.fromordinal(start + int(at)): bool(touched[at] > writes[at]) for at in np.flatnonzero(writes)}
        for stage, writes in done.items()
    }
