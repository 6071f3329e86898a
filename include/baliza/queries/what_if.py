"""A day's calculated prices under other inputs."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.arguments import as_period
from baliza.catalog.entries import Range
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Advice, Reason, message, series_name
from baliza.names import unknown
from baliza.pricing.model.figures import CONFIDENTIAL, WITHHELD, flags_from, flags_text
from baliza.records.line import Line
from baliza.store import prices
from baliza.workspace import Workspace, pricing

_IMPLAUSIBLE = Reason("what-if-implausible", "{input}={value} is outside its plausible range, {low} to {high} {unit}")


class Scenario(NamedTuple):
    series: str
    period: str
    field: str
    unit: str
    published: Decimal | None
    what_if: Decimal
    change: Decimal | None
    flags: str
    date: date


def _needs_period(name: str) -> Advice:
    command = message("what-if-write-period", "write {input}@2024-04, with its period", input=name)
    page = message("what-if-needs-period", "{input} needs its month or year", input=series_name(name))
    return Advice(command=command, page=page)


def check_plausible(name: str, value: Decimal, bounds: Range | None, unit: str) -> None:
    """Refuses a scenario's value that is outside its input's range."""
    low, high = bounds or (value, value)
    if not low <= value <= high:
        raise BalizaError(_IMPLAUSIBLE(input=series_name(name), value=value, low=low, high=high, unit=unit))


def _pinned(workspace: Workspace, values: Mapping[str, Decimal]) -> dict[Line, Decimal]:
    inputs = workspace.catalog.data.inputs
    pinned = {}
    for topic, value in values.items():
        name, _, period = topic.partition("@")
        if name not in inputs:
            raise NotFoundError(unknown("input", name, inputs))
        entry = inputs[name]
        if entry.by_period and not period:
            raise BalizaError(_needs_period(name))
        if period and not entry.by_period:
            raise BalizaError(message("what-if-has-no-periods", "{input} has no periods", input=series_name(name)))
        check_plausible(name, value, workspace.catalog.bounds(name, entry.unit), entry.unit)
        pinned[Line(name, as_period(period) if period else "", "value", entry.unit)] = value
    return pinned


def _priced_day(workspace: Workspace, report: str, day: date) -> date:
    """Returns the day or, if the report does not publish on it, the last publishing day that has prices."""
    schedule = workspace.catalog.schedules[workspace.catalog.report(report).schedule]
    if schedule.is_due(day):
        return day
    return schedule.on_or_before(prices.last_day(workspace.database, report, day) or day)


def _moved(workspace: Workspace, report: str, day: date, pinned: Mapping[Line, Decimal]) -> Iterator[Scenario]:
    snapshot = workspace.snapshot(day, day)
    scope = workspace.scope(report, day, day)
    base = workspace.evaluation(scope, snapshot, {})
    scenario = workspace.evaluation(scope, snapshot, {(line, day): value for line, value in pinned.items()})
    for calculator in workspace.plan.built_on({line.series for line in pinned}):
        if calculator.report != report or calculator.assessed or not calculator.schedule.is_due(day):
            continue
        before = base.result(calculator, day).prices
        published = base.published(calculator, day)
        for line, figure in scenario.result(calculator, day).prices.items():
            flags = figure.flags | (flags_from(published[line].flags) if line in published else 0)
            if figure.flags & WITHHELD or (flags & CONFIDENTIAL and workspace.database.is_for_viewers):
                continue
            if line not in before or before[line].value != figure.value:
                was = published[line].value if line in published else None
                change = None if was is None else figure.value - was
                yield Scenario(*line, was, figure.value, change, flags_text(figure.flags), day)


def what_if(workspace: Workspace, day: date, values: Mapping[str, Decimal]) -> list[Scenario]:
    """Every calculated price that moves, on the day or on its report's last priced day. Assessed prices stay."""
    pinned = _pinned(workspace, values)
    rows: list[Scenario] = []
    with pricing():
        for report in workspace.catalog.enabled_reports:
            rows += _moved(workspace, report, _priced_day(workspace, report, day), pinned)
    return sorted(rows, key=lambda row: row[:4])
