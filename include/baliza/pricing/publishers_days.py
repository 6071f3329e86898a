"""The days that a run works out besides those of the schedules, because publishers keep their own dates."""

from collections.abc import Iterable, Iterator
from datetime import date

from baliza.calendars.days import days_between
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.references.series import OnReferences


def _days_of(evaluation: Evaluation, calculator: OnReferences) -> Iterator[date]:
    scope = evaluation.scope
    # Figures come out late, so a run of one day would otherwise publish none.
    if not scope.restating:
        yield from (day for day in calculator.latest_days_out(evaluation, scope.last) if day < scope.first)
    dated = calculator.days_with_figures(evaluation, scope.first, scope.last)
    for day in days_between(scope.first, scope.last):
        # A figure that was published, and has since been taken back, is withdrawn.
        if not calculator.schedule.is_due(day) and (day in dated or evaluation.published(calculator, day)):
            yield day


def work_out_publishers_days(evaluation: Evaluation, wanted: Iterable[Calculator]) -> None:
    """Adds to the evaluation the figures dated off their schedule, and the latest that were out by its last day."""
    for calculator in wanted:
        if isinstance(calculator, OnReferences):
            for day in _days_of(evaluation, calculator):
                evaluation.result(calculator, day)
