"""What a run would write: the difference between its results and what is published."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from operator import itemgetter

from msgspec import Struct

from baliza.calendars.days import days_between
from baliza.messages import Text
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.gaps import Gap, GapCollector, why_withheld
from baliza.pricing.model.calculator import Calculator, Result
from baliza.pricing.model.corrections import CORRECTION
from baliza.pricing.model.figures import WITHHELD, Figure, flags_text
from baliza.pricing.model.snapshot import Assessed
from baliza.pricing.references.series import OnReferences
from baliza.pricing.witness_warnings import warn_of_witnesses
from baliza.records.line import Line, line_of

_OTHER_END = {"low": "high", "high": "low"}


class Change(Struct, array_like=True, gc=False):
    """One price row to write. It has no value if it withdraws a price."""

    line: Line
    day: date
    value: Decimal | None
    status: str
    method: str
    flags: str
    # For the price gate:
    before: Decimal | None = None  # on the publishing day before
    other_end: Decimal | None = None  # the high of a low, or the low of a high


class Draft(Struct):
    """The rows and assessments that a run would write, and the prices that it lacks."""

    changes: list[Change] = []
    assessed: list[Assessed] = []
    gaps: list[Gap] = []
    warnings: dict[str, Text] = {}
    unchanged: int = 0
    blocked: int = 0  # how many prices the gate blocked, not counting those that already failed an earlier run


def _publishers_days(evaluation: Evaluation, calculator: OnReferences) -> Iterator[date]:
    scope = evaluation.scope
    # Figures come out late, so a run of one day would otherwise publish none.
    if not scope.restating:
        yield from (day for day in calculator.latest_days_out(evaluation, scope.last) if day < scope.first)
    dated = calculator.days_with_figures(evaluation, scope.first, scope.last)
    for day in days_between(scope.first, scope.last):
        # A figure that was published, and has since been taken back, is withdrawn.
        if not calculator.schedule.is_due(day) and (day in dated or evaluation.published(calculator, day)):
            yield day


def _work_out_publishers_days(evaluation: Evaluation, wanted: Iterable[Calculator]) -> None:
    """Works out the references that are dated off their schedule, and the latest ones out by the run's last day."""
    for calculator in wanted:
        if isinstance(calculator, OnReferences):
            for day in _publishers_days(evaluation, calculator):
                evaluation.result(calculator, day)


def draft_of(evaluation: Evaluation) -> Draft:
    """Work out every price that is due in the evaluation's scope."""
    scope = evaluation.scope
    draft = Draft()
    wanted = [calculator for stage in scope.stages for calculator in evaluation.plan.of_stage(scope.report, stage)]
    if scope.pulled_in:
        wanted += [each for each in evaluation.plan.calculators if scope.asks_for(each) and each not in wanted]
    _work_out_publishers_days(evaluation, wanted)
    due = {schedule: schedule.days(*scope.span) for schedule in {calculator.schedule for calculator in wanted}}
    # A series at a time is a tenth quicker than a day at a time. The rows are written in order of date.
    for calculator in wanted:
        for day in due[calculator.schedule]:
            evaluation.result(calculator, day)
    warn_of_witnesses(evaluation, wanted)
    evaluation.evaluated.sort(key=itemgetter(1))
    latest: dict[Calculator, dict[Line, Decimal | None]] = {}
    asked = set(wanted)
    left_out = GapCollector()
    for calculator, day, result in evaluation.evaluated:
        if calculator not in latest:
            earlier = evaluation.published(calculator, calculator.schedule.previous(day))
            latest[calculator] = {line: row.value for line, row in earlier.items()}
        is_asked = calculator in asked and evaluation.in_range(day)
        _compare(evaluation, calculator, day, result, latest=latest[calculator], draft=draft, asked=is_asked)
        if is_asked:
            _note_gaps(left_out, day, result)
    draft.gaps = left_out.gaps()
    draft.warnings = evaluation.warnings
    return draft


def _compare(
    evaluation: Evaluation,
    calculator: Calculator,
    day: date,
    result: Result,
    *,
    latest: dict[Line, Decimal | None],
    draft: Draft,
    asked: bool,
) -> None:
    """Adds to the draft each price of a result that differs from the published one, and updates `latest`."""
    published = evaluation.published(calculator, day)
    prices = result.prices
    changes = draft.changes
    for line, figure in prices.items():
        if figure.flags & WITHHELD:
            continue
        flags = flags_text(figure.flags)
        old = published.get(line)
        status = "new"
        before = latest.get(line)
        latest[line] = figure.value
        if old is not None:
            if (old.value, old.method, old.flags) == (figure.value, figure.method, flags):
                if asked:
                    draft.unchanged += 1
                continue
            status = "restated"
            is_rebased = (line.series, line.period, day) in evaluation.rebased
            if figure.method == CORRECTION or (calculator.assessed and not is_rebased):
                status = "corrected"
        other_end = None
        if line.field in _OTHER_END:
            other_end = _other_end(evaluation, prices, line, day)
        changes.append(
            Change(
                line=line,
                day=day,
                value=figure.value,
                status=status,
                method=figure.method,
                flags=flags,
                before=before,
                other_end=other_end,
            )
        )
    for line, old in published.items():
        if old.value is None or line in prices:
            continue
        if not calculator.assessed or evaluation.withdraws(line, day):
            changes.append(
                Change(line=line, day=day, value=None, status="withdrawn", method=old.method, flags=old.flags)
            )
    draft.assessed += result.assessed


def _note_gaps(left_out: GapCollector, day: date, result: Result) -> None:
    for series, missing in result.gaps.items():
        left_out.note(missing, series, day)
    for line, figure in result.prices.items():
        if figure.flags & WITHHELD:
            left_out.note(why_withheld(figure), line.series, day)


def _other_end(evaluation: Evaluation, prices: dict[Line, Figure], line: Line, day: date) -> Decimal | None:
    """Returns the high that goes with a low, or the low that goes with a high."""
    other = line_of(line.series, line.period, _OTHER_END[line.field], line.unit)
    if other not in prices and (owner := evaluation.plan.owner(other.series, other.field, other.unit)):
        prices = evaluation.result(owner, day).prices
    return prices[other].value if other in prices else None


def merged(drafts: list[Draft]) -> Draft:
    """Joins the drafts of several stages. A price that more than one stage worked out is kept once."""
    changes = {(change.line, change.day): change for draft in drafts for change in draft.changes}
    states = {(state.series, state.period, state.day): state for draft in drafts for state in draft.assessed}
    unchanged = sum(draft.unchanged for draft in drafts)
    whole = Draft(changes=list(changes.values()), assessed=list(states.values()), unchanged=unchanged)
    for draft in drafts:
        whole.warnings |= draft.warnings
        whole.gaps += draft.gaps
    return whole
