"""Prices under other assumptions. Nothing here writes to the store."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, cast

from baliza.errors import BalizaError, NotFoundError
from baliza.names import unknown
from baliza.pipeline.editing import source_of
from baliza.pipeline.workspace import Workspace, pricing
from baliza.pricing.assessment.signoff import AFTER_PUBLICATION, Assessor
from baliza.pricing.book import Assessed, Book, F
from baliza.pricing.figures import WITHHELD, Line, flags_text
from baliza.records import Report, Ruling
from baliza.store.facts import LATEST


class Scenario(NamedTuple):
    series: str
    period: str
    field: str
    unit: str
    published: Decimal | None
    what_if: Decimal
    change: Decimal | None
    flags: str


def _pins(workspace: Workspace, day: date, values: Mapping[str, Decimal]) -> dict[tuple[Line, date], Decimal]:
    inputs, pins = workspace.catalog.data.inputs, {}
    for topic, value in values.items():
        name, _, period = topic.partition("@")
        if name not in inputs:
            raise NotFoundError(unknown("input", name, inputs))
        if inputs[name].by_period != bool(period):
            raise BalizaError(
                f"write {name}@2024-04, with its period" if inputs[name].by_period else f"{name} has no periods"
            )
        bounds = workspace.catalog.bounds(name, inputs[name].unit)
        if bounds and not bounds[0] <= value <= bounds[1]:
            raise BalizaError(
                f"{name}={value} is outside its plausible range, {bounds[0]} to {bounds[1]} {inputs[name].unit}"
            )
        pins[(name, period, "value", inputs[name].unit), day] = value
    return pins


def what_if(workspace: Workspace, day: date, values: Mapping[str, Decimal]) -> list[Scenario]:
    """Every calculated price of the day that moves. Assessed prices stay as they were assessed."""
    pins, book = _pins(workspace, day, values), workspace.book(day, day)
    moved = [
        each
        for each in workspace.plan.built_on({line[0] for line, _ in pins})
        if each.schedule.is_due(day) and not each.assessed
    ]
    rows = []
    with pricing():
        for report in workspace.catalog.enabled_reports:
            scope = workspace.scope(report, day, day)
            base, scenario = workspace.session(scope, book, {}), workspace.session(scope, book, pins)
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


class _EditedBook:
    """A book with one more ruling, or without the reports that an assessment never saw."""

    def __init__(self, book: Book, ruling: Ruling | None, only: set[str] | None) -> None:
        self._book, self._ruling, self._only = book, ruling, only

    def __getattr__(self, name: str) -> Any:
        return getattr(self._book, name)

    def on(self, sort: type[F], topic: str, day: date) -> Sequence[Any]:
        found: Sequence[Any] = self._book.on(sort, topic, day)
        if sort is Ruling and self._ruling and self._ruling.day == day:
            return [*found, self._ruling]
        return (
            [report for report in found if report.id in self._only]
            if self._only is not None and issubclass(sort, Report)
            else found
        )


def provisional(workspace: Workspace, series: str, period: str, day: date, book: Book) -> Assessed:
    """An assessment from the reports in hand, whether or not its cut-off has passed."""
    assessor = source_of(workspace, series)
    assert isinstance(assessor, Assessor)
    state = Assessed(series, period, day, "empty", assessor.shapes[0].unit, {}, {}, 0, (), [])
    with pricing():
        for each in assessor.assess(workspace.session(workspace.scope(assessor.report, day, day), book), day):
            if (each.series, each.period) == (series, period):
                state.values = {line[2]: figure.value for line, figure in assessor.figures_of(each, day).prices.items()}
                state.verdicts = [reading.verdict() for reading in each.readings]
    return state


def if_ruled(workspace: Workspace, state: Assessed, book: Book, report: Report, admit: bool) -> dict[str, Decimal]:
    """The assessment if an editor admitted or excluded one report."""
    ruling = Ruling(
        day=report.day,
        entry=LATEST,
        series="",
        report=report.id,
        report_entry=report.entry,
        admit=admit,
        author="",
        reason="",
    )
    return provisional(
        workspace, state.series, state.period, state.day, cast(Book, _EditedBook(book, ruling, None))
    ).values


def reassessed(workspace: Workspace, series: str, day: date, period: str) -> dict[str, Decimal]:
    """A published assessment from the reports it had, as since amended, admitted or excluded."""
    source, book = source_of(workspace, series), workspace.book(day, day)
    states = book.assessed(source.report, day)
    if (series, period) not in states:
        raise NotFoundError(f"{series} was not assessed from reports on {day}")
    peers = [
        state for state in states.values() if source_of(workspace, state.series) is source
    ]  # freight routes share reports
    known = {verdict.report for state in peers for verdict in state.verdicts if verdict.reason != AFTER_PUBLICATION}
    return provisional(workspace, series, period, day, cast(Book, _EditedBook(book, None, known))).values
