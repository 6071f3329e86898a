"""Why a price is what it is: replays the run that published it, for that price alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from msgspec.structs import replace

from baliza.errors import NotFoundError
from baliza.exact import places_of, rounded, trimmed
from baliza.ingest.kinds import KINDS
from baliza.pricing.assessment.signoff import Assessor
from baliza.pricing.evaluation import Evaluation, Scope
from baliza.pricing.figures import Figure, flags_text
from baliza.pricing.snapshot import Verdict
from baliza.quality.inputs import row_label
from baliza.records.acts import Act, Correction, Ruling
from baliza.records.fact import Fact
from baliza.records.submissions import Submission
from baliza.store import prices, runs
from baliza.store.archive import RawFile
from baliza.store.prices import Price, Selection
from baliza.workspace import Workspace, pricing

STEP_COLUMNS = (
    "period",
    "field",
    "price_unit",
    "depth",
    "name",
    "value",
    "unit",
    "date",
    "flags",
    "formula",
    "numbers",
    "from",
)
_SHOWN_PLACES = 8
_MANY_TERMS = 12
_DEEPEST_REPLAY = 12


@dataclass
class Origin:
    """A raw file and the rows used, or an editor's act."""

    text: str
    file_id: int | None = None


@dataclass
class Step:
    name: str
    value: Decimal
    unit: str
    day: date
    flags: str = ""
    formula: str = ""
    numbers: str = ""
    series: str = ""  # set on a published price, which has an explanation of its own
    origins: list[Origin] = field(default_factory=list)
    steps: list["Step"] = field(default_factory=list)


@dataclass
class Explained:
    period: str
    field: str
    unit: str
    value: Decimal | None
    status: str
    method: str
    flags: str
    published_at: datetime
    catalog: str
    reproduced: bool
    step: Step | None


@dataclass
class Judged:
    period: str
    verdict: Verdict
    step: Step | None  # its normalisation
    origins: list[Origin]


@dataclass
class Explanation:
    series: str
    title: str
    day: date
    prices: list[Explained]
    reports: list[Judged]

    def as_rows(self) -> list[tuple[str, ...]]:
        """Each step under STEP_COLUMNS, after the step that uses it."""

        def rows(price: Explained, step: Step, depth: int) -> Iterator[tuple[str, ...]]:
            numbers = (
                step.name,
                format(step.value, "f"),
                step.unit,
                str(step.day),
                step.flags,
                step.formula,
                step.numbers,
            )
            yield (
                price.period,
                price.field,
                price.unit,
                str(depth),
                *numbers,
                "; ".join(origin.text for origin in step.origins),
            )
            for inner in step.steps:
                yield from rows(price, inner, depth + 1)

        return [row for price in self.prices if price.step for row in rows(price, price.step, 0)]


def shown(value: Decimal) -> Decimal:
    return trimmed(rounded(value, _SHOWN_PLACES)) if places_of(value) > _SHOWN_PLACES else value


class _Explainer:
    def __init__(self, workspace: Workspace, deep: bool, confidential: bool) -> None:
        self._workspace = workspace
        self._deep = deep
        self._confidential = confidential
        self._evaluations: dict[tuple[Scope, date], Evaluation] = {}
        self._expanded: set[tuple[object, date]] = set()
        self._files: dict[int, RawFile | None] = {}
        self._aliases: dict[str, str] = {}

    def evaluation(self, write_id: int, day: date) -> Evaluation:
        scope = runs.run_of(self._workspace.database, write_id).scope
        if (scope, day) not in self._evaluations:
            self._evaluations[scope, day] = self._workspace.evaluation(
                scope, self._workspace.snapshot(day, day, scope.seen)
            )
        return self._evaluations[scope, day]

    def replayed(self, row: Price) -> tuple[Figure | None, Evaluation]:
        evaluation = self.evaluation(row.write_id, row.date)
        owner = evaluation.plan.owner(row.series, row.field, row.unit)
        return (evaluation.result(owner, row.date).prices.get(row.line) if owner else None), evaluation

    def alias(self, submission_id: str) -> str:
        """An id can give its source away, so readers see numbered reports."""
        return (
            submission_id
            if self._confidential
            else self._aliases.setdefault(submission_id, f"report {len(self._aliases) + 1}")
        )

    def origins(self, facts: tuple[Fact, ...]) -> list[Origin]:
        by_write = defaultdict(list)
        for fact in facts:
            by_write[fact.write_id].append(fact)
        if unread := by_write.keys() - self._files.keys():
            self._files |= dict.fromkeys(unread) | self._workspace.archive.of_writes(unread)
        origins = []
        for write_id, used in by_write.items():
            first, file = min(used, key=lambda fact: fact.row), self._files[write_id]
            if isinstance(first, Act):
                what = f"{first.sort} ({first.category})" if isinstance(first, Correction) else first.sort
                origins.append(
                    Origin(f"{what} by {first.author}: {first.reason}" if self._confidential else f"an editor's {what}")
                )
            if file and (self._confidential or not KINDS[file.kind].is_desk_table):
                rows = row_label(first) + f" and {len(used) - 1} more" * (len(used) > 1)
                origins.append(Origin(f"{file.name}, {rows} (sha256 {file.sha256[:12]})", file.id))
            elif file:
                origins.append(Origin(f"the desk's {file.kind} table"))
        return origins

    def _name(self, figure: Figure) -> str:
        submission = _submission_behind(figure)
        if submission:
            return figure.name.replace(submission.id, self.alias(submission.id), 1)
        return " ".join(part for part in figure.line[:3] if part and part != "value") if figure.line else figure.name

    def step(self, figure: Figure, evaluation: Evaluation, top: bool = True, replays: int = 0) -> Step:
        step = Step(self._name(figure), shown(figure.value), figure.unit, figure.day, flags_text(figure.flags))
        if figure.line and not top:
            step.series = figure.line[0]
            if not self._deep or (figure.line, figure.day) in self._expanded or replays > _DEEPEST_REPLAY:
                return step
            if not figure.formula:
                rows = prices.latest(
                    self._workspace.database, Selection(step.series, figure.day, figure.day, evaluation.scope.seen)
                )
                if row := next((row for row in rows if row.line == figure.line), None):
                    earlier, evaluation = self.replayed(row)
                    figure, replays = earlier or figure, replays + 1
        self._expanded.add((figure.line, figure.day))
        terms, facts = list(dict.fromkeys(map(id, figure.terms))), figure.facts
        by_id = {id(term): term for term in figure.terms}
        step.formula = figure.formula
        if "{0}" in figure.formula:
            step.formula = figure.formula.format(*map(self._name, figure.terms))
            step.numbers = figure.formula.format(
                *(f"({shown(t.value)})" if t.value < 0 else shown(t.value) for t in figure.terms)
            )
        if len(terms) > _MANY_TERMS and not any(
            term.terms or term.line or _submission_behind(term) for term in figure.terms
        ):
            facts, terms = tuple(fact for term in figure.terms for fact in term.facts), []
        step.origins = self.origins(facts)
        step.steps = [self.step(by_id[term], evaluation, False, replays) for term in terms]
        return step

    def reports(self, series: str, day: date, seen: int) -> list[Judged]:
        source, judged = self._workspace.plan.lead_calculator(series), []
        snapshot = self._workspace.snapshot(day, day, seen)
        for state in snapshot.assessed(source.report, day).values() if source.assessed else ():
            if state.series != series or not state.verdicts or not (self._confidential or state.state == "published"):
                continue
            evaluation = self.evaluation(state.published_in or state.write_id, day)
            assessor = evaluation.plan.calculators_of(series)[0]
            assert isinstance(assessor, Assessor)
            found = [
                each
                for each in assessor.assess(evaluation, day)
                if (each.series, each.period) == (series, state.period)
            ]
            readings = {reading.submission.id: reading for each in found for reading in each.readings}
            for verdict in state.verdicts:
                reading = readings.get(verdict.submission_id)
                rulings = [
                    each
                    for each in evaluation.snapshot.on(Ruling, "", verdict.day)
                    if each.submission_id == verdict.submission_id and each.series in ("", series)
                ]
                step = (
                    self.step(reading.figure, evaluation)
                    if reading and reading.figure and reading.figure.terms
                    else None
                )
                origins = self.origins((reading.submission, *rulings) if reading else ())
                judged.append(
                    Judged(
                        state.period, replace(verdict, submission_id=self.alias(verdict.submission_id)), step, origins
                    )
                )
        return judged


def _submission_behind(figure: Figure) -> Submission | None:
    """The report that a figure is the price of, through any normalisation."""
    while figure.terms and not figure.line and figure.name.startswith(figure.terms[0].name):
        figure = figure.terms[0]
    return figure.facts[0] if figure.facts and isinstance(figure.facts[0], Submission) and not figure.line else None


def explain(
    workspace: Workspace,
    series: str,
    day: date,
    as_of: datetime | None = None,
    *,
    deep: bool = True,
    confidential: bool = True,
) -> Explanation:
    """`deep` follows other prices down to their raw files. Without `confidential` it is fit for any reader."""
    source, database = workspace.plan.lead_calculator(series), workspace.database
    seen = database.latest_write(as_of)
    explainer, explained = _Explainer(workspace, deep, confidential), []
    order: dict[tuple[str, str], int] = {
        shape: at
        for at, shape in enumerate(shape for each in workspace.plan.calculators_of(series) for shape in each.shapes)
    }
    rows = sorted(
        prices.latest(database, Selection(series, day, day, seen)),
        key=lambda row: (row.period, order.get((row.field, row.unit), 99)),
    )
    with pricing():
        for row in rows:
            figure, evaluation = explainer.replayed(row)
            known_at = runs.run_of(database, row.write_id).known_at
            step = explainer.step(figure, evaluation) if figure else None
            details = (row.period, row.field, row.unit, row.value, row.status, row.method, row.flags)
            explained.append(
                Explained(
                    *details, known_at, evaluation.scope.catalog, figure is not None and figure.value == row.value, step
                )
            )
        reports = explainer.reports(series, day, seen)
    if not explained and not reports:
        gaps = [gap for gap in runs.gaps_on(database, source.report, day) or () if {series, source.name} & gap.series]
        why = (
            f"it lacks {gaps[0].subject} ({gaps[0].detail})"
            if gaps
            else "no run has given it"
            if source.schedule.is_due(day)
            else f"it is on the {source.schedule.name} schedule"
        )
        raise NotFoundError(f"{series} has no published price on {day}: {why}")
    return Explanation(series, source.title_of(series), day, explained, reports)
