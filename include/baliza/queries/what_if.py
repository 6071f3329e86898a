"""A day's calculated prices under other inputs."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Advice, Reason, message, series_name
from baliza.names import unknown
from baliza.pricing.model.figures import WITHHELD, flags_text
from baliza.records.line import Line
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


def _needs_period(name: str) -> Advice:
    command = message("what-if-write-period", "write {input}@2024-04, with its period", input=name)
    page = message("what-if-needs-period", "{input} needs its month or year", input=series_name(name))
    return Advice(command=command, page=page)


def _pins(workspace: Workspace, day: date, values: Mapping[str, Decimal]) -> dict[tuple[Line, date], Decimal]:
    inputs, pins = workspace.catalog.data.inputs, {}
    for topic, value in values.items():
        name, _, period = topic.partition("@")
        if name not in inputs:
            raise NotFoundError(unknown("input", name, inputs))
        entry = inputs[name]
        if entry.by_period and not period:
            raise BalizaError(_needs_period(name))
        if period and not entry.by_period:
            raise BalizaError(message("what-if-has-no-periods", "{input} has no periods", input=series_name(name)))
        bounds = workspace.catalog.bounds(name, entry.unit)
        if bounds and not bounds[0] <= value <= bounds[1]:
            low, high = bounds
            raise BalizaError(_IMPLAUSIBLE(input=series_name(name), value=value, low=low, high=high, unit=entry.unit))
        pins[Line(name, period, "value", entry.unit), day] = value
    return pins


def what_if(workspace: Workspace, day: date, values: Mapping[str, Decimal]) -> list[Scenario]:
    """Every calculated price of the day that moves. Assessed prices stay as they were assessed."""
    pins, snapshot = _pins(workspace, day, values), workspace.snapshot(day, day)
    moved = [
        each
        for each in workspace.plan.built_on({line.series for line, _ in pins})
        if each.schedule.is_due(day) and not each.assessed
    ]
    rows = []
    with pricing():
        for report in workspace.catalog.enabled_reports:
            scope = workspace.scope(report, day, day)
            base, scenario = workspace.evaluation(scope, snapshot, {}), workspace.evaluation(scope, snapshot, pins)
            for calculator in (each for each in moved if each.report == report):
                before, published = base.result(calculator, day).prices, base.published(calculator, day)
                for line, figure in scenario.result(calculator, day).prices.items():
                    if not figure.flags & WITHHELD and (line not in before or before[line].value != figure.value):
                        was = published[line].value if line in published else None
                        rows.append(
                            Scenario(
                                *line,
                                was,
                                figure.value,
                                None if was is None else figure.value - was,
                                flags_text(figure.flags),
                            )
                        )
    return sorted(rows, key=lambda row: row[:4])
