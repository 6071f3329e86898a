"""What a run would write: the difference between its results and what is published."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct

from baliza.calendars.days import days_between
from baliza.pricing.calculator import Calculator, Result
from baliza.pricing.evaluation import CORRECTION, Evaluation
from baliza.pricing.figures import BLOCKED, WITHHELD, Figure, Line, Missing, flags_text
from baliza.pricing.snapshot import Assessed

_OTHER_END = {"low": "high", "high": "low"}
_WAITING = Missing("sign-off", "pending, or built on a pending price")
_BLOCKED = Missing("the price gate", "blocked, or built on a blocked price")


class Change(Struct, array_like=True, gc=False):
    line: Line
    day: date
    value: Decimal | None
    status: str
    method: str
    flags: str
    # For the price gate:
    before: Decimal | None = None  # on the publishing day before
    other_end: Decimal | None = None  # the high of a low, or the low of a high


class Gap(Struct):
    """Prices that did not go out, for one cause."""

    subject: str
    detail: str
    stale_since: date | None
    source: str
    series: set[str]
    days: set[date]


class Draft(Struct):
    changes: list[Change] = []
    assessed: list[Assessed] = []
    gaps: dict[str, Gap] = {}
    warnings: dict[str, str] = {}
    unchanged: int = 0

    def note_gap(self, missing: Missing, series: Iterable[str], days: Iterable[date]) -> None:
        key = f"{missing.subject}|{missing.detail}|{missing.stale_since}"
        if key not in self.gaps:
            self.gaps[key] = Gap(missing.subject, missing.detail, missing.stale_since, missing.source, set(), set())
        self.gaps[key].series.update(series)
        self.gaps[key].days.update(days)


def draft_of(evaluation: Evaluation) -> Draft:
    scope, draft = evaluation.scope, Draft()
    wanted = [calculator for stage in scope.stages for calculator in evaluation.plan.of_stage(scope.report, stage)]
    schedules = {calculator.schedule for calculator in wanted}
    for day in days_between(scope.first, scope.last):
        due = {schedule for schedule in schedules if schedule.is_due(day)}
        for calculator in wanted:
            if calculator.schedule in due:
                evaluation.result(calculator, day)
    latest: dict[Calculator, dict[Line, Decimal | None]] = {}
    asked = set(wanted)
    for calculator, day, result in evaluation.evaluated:
        if calculator not in latest:
            earlier = evaluation.published(calculator, calculator.schedule.previous(day))
            latest[calculator] = {line: row.value for line, row in earlier.items()}
        _compare(
            evaluation,
            calculator,
            day,
            result,
            latest[calculator],
            draft,
            calculator in asked and evaluation.in_range(day),
        )
    draft.warnings = evaluation.warnings
    return draft


def _compare(
    evaluation: Evaluation,
    calculator: Calculator,
    day: date,
    result: Result,
    latest: dict[Line, Decimal | None],
    draft: Draft,
    asked: bool,
) -> None:
    published, prices, changes = evaluation.published(calculator, day), result.prices, draft.changes
    for line, figure in prices.items():
        if figure.flags & WITHHELD:
            if asked:
                draft.note_gap(_BLOCKED if figure.flags & BLOCKED else _WAITING, line[:1], (day,))
            continue
        flags, old, status = flags_text(figure.flags), published.get(line), "new"
        before, latest[line] = latest.get(line), figure.value
        if old is not None:
            if (old.value, old.method, old.flags) == (figure.value, figure.method, flags):
                draft.unchanged += asked
                continue
            status = "corrected" if calculator.assessed or figure.method == CORRECTION else "restated"
        other_end = None
        if line[2] in _OTHER_END:
            other_end = _other_end(evaluation, prices, line, day)
        changes.append(Change(line, day, figure.value, status, figure.method, flags, before, other_end))
    for line, old in published.items():
        if old.value is not None and line not in prices and not calculator.assessed:
            changes.append(Change(line, day, None, "withdrawn", old.method, old.flags))
    draft.assessed += result.assessed
    for series, missing in result.gaps.items() if asked else ():
        draft.note_gap(missing, (series,), (day,))


def _other_end(evaluation: Evaluation, prices: dict[Line, Figure], line: Line, day: date) -> Decimal | None:
    other = (line[0], line[1], _OTHER_END[line[2]], line[3])
    if other not in prices and (owner := evaluation.plan.owner(other[0], other[2], other[3])):
        prices = evaluation.result(owner, day).prices
    return prices[other].value if other in prices else None


def merged(drafts: list[Draft]) -> Draft:
    """Join the drafts of several stages. Each may hold the prices of another that it needed."""
    whole = Draft(
        list({(change.line, change.day): change for draft in drafts for change in draft.changes}.values()),
        list({(state.series, state.period, state.day): state for draft in drafts for state in draft.assessed}.values()),
        unchanged=sum(draft.unchanged for draft in drafts),
    )
    for draft in drafts:
        whole.warnings |= draft.warnings
        for gap in draft.gaps.values():
            whole.note_gap(
                Missing(gap.subject, gap.detail, stale_since=gap.stale_since, source=gap.source), gap.series, gap.days
            )
    return whole
