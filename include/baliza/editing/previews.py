"""An assessment as it would stand after an editor's act. Nothing here writes to the store."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, cast

from baliza.errors import NotFoundError
from baliza.pricing.assessment.signoff import AFTER_PUBLICATION, Assessor
from baliza.pricing.book import Assessed, Book, F
from baliza.records import Report, Ruling
from baliza.store.facts import LATEST
from baliza.workspace import Workspace, pricing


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
    assessor = workspace.plan.lead_calculator(series)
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
    source, book = workspace.plan.lead_calculator(series), workspace.book(day, day)
    states = book.assessed(source.report, day)
    if (series, period) not in states:
        raise NotFoundError(f"{series} was not assessed from reports on {day}")
    peers = [
        state for state in states.values() if workspace.plan.lead_calculator(state.series) is source
    ]  # freight routes share reports
    known = {verdict.report for state in peers for verdict in state.verdicts if verdict.reason != AFTER_PUBLICATION}
    return provisional(workspace, series, period, day, cast(Book, _EditedBook(book, None, known))).values
