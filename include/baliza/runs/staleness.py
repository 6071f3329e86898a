"""Finds the stale days: those worked out before a write that affects them. Also gives the setup of each day's run."""

from collections import defaultdict
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from baliza.calendars.days import days_between
from baliza.calendars.schedules import Schedule
from baliza.intake.declaration import HISTORY_REACH
from baliza.kinds import EDIT, KINDS, fed_by
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.scope import Scope, Setup, part_of, stage_of
from baliza.pricing.plan import Plan
from baliza.store import coverage, runs
from baliza.store.coverage import Covered
from baliza.workspace import Workspace

EDIT_REACH = 2 * HISTORY_REACH  # a corrected benchmark stays in billed prices for two quarters
_NO_LIMIT = date.max.toordinal()


class DayState(NamedTuple):
    """How one part of a report stands on a day. A part is a stage, or one calculator that a run pulled in."""

    setup: Setup
    is_stale: bool


class _Touch(NamedTuple):
    """A write, and the first and last day that it affects, as ordinals."""

    write_id: int
    start: int
    end: int


class _Reaches(NamedTuple):
    """Which days of one report are affected by each kind of write."""

    days_after: dict[str, int]
    covering: dict[str, set[Schedule]]  # a price on these schedules bears on the days of its own period
    only_before: set[str]  # reports that are read only with `before`


def _reads_earlier_days(calculator: Calculator) -> bool:
    slower = any(
        need.schedule is not calculator.schedule and need.schedule.rule.every != "calendar-day"
        for need in calculator.needs
    )
    return calculator.assessed or calculator.looks_back or bool(calculator.looks_back_on) or slower


@lru_cache(maxsize=64)
def _reaches(plan: Plan, report: str) -> _Reaches:
    own = [each for each in plan.calculators if each.report == report]
    reads_history = any(map(_reads_earlier_days, own))
    days_after = {
        name: _NO_LIMIT if kind.reach is None else kind.reach.days
        for name, kind in KINDS.items()
        if set(fed_by(plan, name)) & set(own)
    }
    days_after[EDIT] = EDIT_REACH.days
    read = plan.reports_read_by(report)
    only_before = {other.report for each in own for other in each.looks_back_on} - read
    for other in read | only_before:
        reaches_later_days = reads_history or other != report
        days_after[runs.publication_kind(other)] = HISTORY_REACH.days if reaches_later_days else 0
    covering = defaultdict(set)
    for calculator in own:
        if not calculator.assessed:
            for slower in calculator.looks_ahead_on:
                covering[runs.publication_kind(slower.report)].add(slower.schedule)
    return _Reaches(days_after, dict(covering), set(map(runs.publication_kind, only_before)))


def _touches(workspace: Workspace, plan: Plan, report: str, after: int) -> list[_Touch]:
    """Lists the writes after `after` that affect a report."""
    reaches = _reaches(plan, report)
    # The first release did not restate through `before` or `covering`. Its writes are skipped for those two, so that
    # an upgrade restates nothing.
    upgraded = coverage.last_unversioned_run(workspace.database) if reaches.covering or reaches.only_before else 0
    touches = []
    for write_id, kind, first, last in runs.writes_after(workspace.database, after, reaches.days_after):
        if kind in reaches.only_before and write_id <= upgraded:
            continue
        start = first.toordinal()
        if kind in KINDS and KINDS[kind].reaches_back:
            start = 0
        for schedule in reaches.covering.get(kind, ()):
            if write_id > upgraded and schedule.on_or_after(first) <= last:
                start = min(start, schedule.previous(first).toordinal() + 1)
        touches.append(_Touch(write_id, start, end=last.toordinal() + reaches.days_after[kind]))
    return touches


def is_overtaken(workspace: Workspace, scope: Scope, first: date) -> bool:
    """Whether a write that the run could not see affects any day from `first` to the run's last."""
    touches = _touches(workspace, workspace.plan_of(scope.catalog), scope.report, scope.seen)
    return any(touch.start <= scope.last.toordinal() and touch.end >= first.toordinal() for touch in touches)


def _pulled_in(workspace: Workspace, report: str, first: date, last: date) -> list[Covered]:
    """Lists the prices that runs worked out for days before their own range, because they needed them."""
    found = set()
    for price in coverage.pulled_in(workspace.database, report, first, last):
        owner = workspace.plan_of(price.setup.catalog).owner(price.series, price.field, price.unit)
        if owner:
            found.add(Covered(price.write_id, part_of(owner), price.day, price.day, price.setup))
    return list(found)


def part_states(
    workspace: Workspace, report: str, first: date = date.min, last: date = date.max
) -> dict[str, dict[date, DayState]]:
    """Returns, for each part of a report, the state of each day on which a run has worked it out."""
    covered = coverage.covered(workspace.database, report, first, last) + _pulled_in(workspace, report, first, last)
    latest: dict[str, dict[date, Covered]] = defaultdict(dict)
    for each in sorted(covered, key=lambda each: each.write_id):
        latest[each.part].update(dict.fromkeys(days_between(max(first, each.first), min(last, each.last)), each))
    pulled = [part for part in latest if part != stage_of(part)]
    for part in pulled:
        whole_stage = latest.get(stage_of(part), {})
        latest[part] = {day: each for day, each in latest[part].items() if day not in whole_stage}
    touched = _last_touches(workspace, report, latest)
    # The first release did not restate pulled-in days, so its writes do not make them stale.
    upgraded = coverage.last_unversioned_run(workspace.database) if pulled else 0
    states = {}
    for part, days in latest.items():
        ignored = upgraded if part in pulled else 0
        states[part] = {
            day: DayState(each.setup, touched[each.setup.catalog][day] > max(each.write_id, ignored))
            for day, each in days.items()
        }
    return states


def _last_touches(
    workspace: Workspace, report: str, latest: dict[str, dict[date, Covered]]
) -> dict[str, dict[date, int]]:
    """Returns, by catalog and day, the last write that affects the day under that catalog."""
    import numpy as np

    days_of: dict[str, set[date]] = defaultdict(set)
    oldest: dict[str, int] = {}
    for days in latest.values():
        for day, each in days.items():
            version = each.setup.catalog
            days_of[version].add(day)
            oldest[version] = min(oldest.get(version, each.write_id), each.write_id)
    found = {}
    for version, dates in days_of.items():
        start = min(dates).toordinal()
        touched = np.zeros(max(dates).toordinal() - start + 1, dtype=np.int64)
        for touch in _touches(workspace, workspace.plan_of(version), report, oldest[version]):
            touched[max(touch.start - start, 0) : max(touch.end - start + 1, 0)] = touch.write_id
        write_ids = touched.tolist()
        found[version] = {day: write_ids[day.toordinal() - start] for day in dates}
    return found


def day_states(
    workspace: Workspace, report: str, first: date = date.min, last: date = date.max
) -> dict[str, dict[date, bool]]:
    """Says, for each stage and each day that a run has covered, whether the day is stale."""
    return {
        part: {day: state.is_stale for day, state in days.items()}
        for part, days in part_states(workspace, report, first, last).items()
        if part == stage_of(part)
    }


def state_of(states: dict[str, dict[date, DayState]], part: str, day: date) -> DayState | None:
    """Returns a part's state on a day, or else its whole stage's. None if no run has worked it out."""
    return states.get(part, {}).get(day) or states.get(stage_of(part), {}).get(day)
