"""Explains a price by replaying the run that published it, for that price alone."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from msgspec.structs import replace

from baliza.catalog.entries import title_text
from baliza.errors import NotFoundError
from baliza.exact import places_of, rounded, trimmed
from baliza.kinds import KINDS
from baliza.messages import Message, Reason, Text, Titled, grouped, joined, message, series_name, term
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.rationale import rationale, volume_unit_of
from baliza.pricing.audience import is_for_editors
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.model.corrections import Corrections
from baliza.pricing.model.figures import Figure, flags_text
from baliza.pricing.model.scope import Scope
from baliza.pricing.model.snapshot import Assessed
from baliza.pricing.references.series import credit_text
from baliza.queries.explanation import Explained, ExplainedVerdict, Explanation, Origin, Rationale, Step
from baliza.queries.price_words import period_text
from baliza.queries.verify import engine_text, replay_note
from baliza.records.acts import Act, Correction
from baliza.records.fact import Fact
from baliza.records.gas import Contract
from baliza.records.submissions import Submission
from baliza.standing.query import why_of
from baliza.store import prices, runs
from baliza.store.archive import RawFile
from baliza.store.prices import Price, Selection
from baliza.translation.catalogs import english_by_code
from baliza.workspace import Workspace, pricing

CONTRACTS_NOTE = message(
    "from-confidential-contracts", "from the desk's gas contracts, whose names and terms are confidential"
)
_ALIAS = Reason("submission-alias", "report {number}")
_ACT_BY_AUTHOR = Reason("origin-act-by-author", "{act} by {author}: {reason}")
_ACT_OF_AN_EDITOR = Reason("origin-act-of-an-editor", "an editor's {act}")
_SHOWN_PLACES = 8
_MANY_TERMS = 12
_DEEPEST_REPLAY = 12


def _rests_on_contracts(figure: Figure) -> bool:
    """Whether a gas contract is among the figure's own steps. It does not look inside other published prices."""
    if any(isinstance(fact, Contract) for fact in figure.facts):
        return True
    return any(_rests_on_contracts(each) for each in figure.terms if not each.line)


def shown(value: Decimal) -> Decimal:
    return trimmed(rounded(value, _SHOWN_PLACES)) if places_of(value) > _SHOWN_PLACES else value


class _Explainer:
    def __init__(self, workspace: Workspace, deep: bool, for_editors: bool, only_named: Collection[int] = ()) -> None:
        self._only_named = only_named  # the ids of figures that are explained elsewhere
        self._workspace = workspace
        self._deep = deep
        self._for_editors = for_editors
        self._evaluations: dict[tuple[Scope, date], Evaluation] = {}
        self._expanded: set[tuple[object, date]] = set()
        self._files: dict[int, RawFile | None] = {}
        self._aliases: dict[str, Text] = {}

    def evaluation(self, write_id: int, day: date, field: str = "") -> Evaluation:
        scope = runs.run_of(self._workspace.database, write_id).scope
        # A published price has passed sign-off, so that test is skipped: it would replay all the run's earlier days.
        # A month-to-date mean keeps it, since the mean depends on which other days were pending.
        if field not in ("", "mtd"):
            scope = replace(scope, sign_off="none")
        if (scope, day) not in self._evaluations:
            self._evaluations[scope, day] = self._workspace.evaluation(
                scope, self._workspace.snapshot(day, day, scope.seen)
            )
        return self._evaluations[scope, day]

    def replayed(self, row: Price) -> tuple[Figure | None, Evaluation]:
        evaluation = self.evaluation(row.write_id, row.date, row.field)
        owner = evaluation.plan.owner(row.series, row.field, row.unit)
        return (evaluation.result(owner, row.date).prices.get(row.line) if owner else None), evaluation

    def alias(self, submission_id: str) -> Text:
        """The name to show for a submission. An id can give its source away, so a viewer sees `report 1`."""
        if self._for_editors:
            return submission_id
        return self._aliases.setdefault(submission_id, _ALIAS(number=len(self._aliases) + 1))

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
                origins.append(Origin(self._act_text(first)))
            if file:
                origins.append(self._file_origin(file, first, others=len(used) - 1))
        return origins

    def _act_text(self, act: Act) -> Text:
        what: Text = term(act.sort)
        if isinstance(act, Correction):
            what = message("origin-correction", "correction ({cause})", cause=term(act.category))
        if self._for_editors:
            return _ACT_BY_AUTHOR(act=what, author=act.author, reason=act.reason)
        return _ACT_OF_AN_EDITOR(act=what)

    def _file_origin(self, file: RawFile, first: Fact, *, others: int) -> Origin:
        """Names a file and the first of its rows that were used. A viewer learns only the kind of a desk's table."""
        kind = KINDS[file.kind]
        if kind.is_desk_table and not self._for_editors:
            return Origin(message("origin-desk-table", "the desk's {kind} table", kind=kind.named))
        rows = kind.gate.row_label(first)
        if others:
            rows = message("and-more", "{first} and {rest} more", first=rows, rest=grouped(others))
        digest = file.sha256[:12]
        text = message("origin-file", "{file}, {rows} (sha256 {digest})", file=file.name, rows=rows, digest=digest)
        return Origin(text, file.id)

    def _name(self, figure: Figure) -> Text:
        if submission := _submission_behind(figure):
            return _renamed(figure.name, submission.key, self.alias(submission.key))
        if line := figure.line:
            field = "" if line.field == "value" else term(line.field)
            return joined([series_name(line.series), period_text(line.period), field], " ")
        if not isinstance(figure.name, str):
            return figure.name
        if constant := self._workspace.catalog.data.constants.get(figure.name):
            return Titled(figure.name, title_text(constant.title))
        return series_name(figure.name)  # an input, or else a name from a desk's table, which has no title

    def step(self, figure: Figure, evaluation: Evaluation, top: bool = True, replays: int = 0) -> Step:
        step = Step(self._name(figure), shown(figure.value), figure.unit, figure.day, flags_text(figure.flags))
        if id(figure) in self._only_named and not top:
            return step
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
        if not self._for_editors and _rests_on_contracts(figure):
            step.formula = CONTRACTS_NOTE
            return step
        step.note = figure.note
        terms = list({id(each): each for each in figure.terms}.values())
        facts = figure.facts
        step.formula = figure.formula
        step.terms = [(self._name(each), shown(each.value)) for each in figure.terms]
        if len(terms) > _MANY_TERMS and not any(each.terms or each.line or _submission_behind(each) for each in terms):
            facts = tuple(fact for each in figure.terms for fact in each.facts)
            terms = []
        step.origins = self.origins(facts)
        step.steps = [self.step(each, evaluation, False, replays) for each in terms]
        return step

    def states(self, series: str, day: date, seen: int) -> list[Assessed]:
        """The day's assessments of the series that this reader may see."""
        calculator = self._workspace.plan.lead_calculator(series)
        if not calculator.assessed:
            return []
        states = self._workspace.snapshot(day, day, seen).assessed(calculator.report, day).values()
        return [each for each in states if each.series == series and (self._for_editors or each.state == "published")]

    def verdicts(self, state: Assessed) -> Iterator[ExplainedVerdict]:
        """What the market made of each submission of the day."""
        evaluation = self.evaluation(state.write_id, state.day, "low" if state.state == "published" else "")
        if state.published_in:
            evaluation = evaluation.recalled(state)
        assessor = evaluation.plan.lead_calculator(state.series)
        assert isinstance(assessor, Assessor)
        evidence = {
            piece.submission.key: piece
            for assessment in assessor.assess(evaluation, state.day)
            if (assessment.series, assessment.period) == (state.series, state.period)
            for piece in assessment.evidence
        }
        for verdict in state.verdicts:
            step = None
            origins: list[Origin] = []
            if piece := evidence.get(verdict.submission_id):
                rulings = [piece.ruling] if piece.ruling else []
                if piece.figure and piece.figure.terms:
                    step = self.step(piece.figure, evaluation)
                origins = self.origins((piece.submission, *rulings))
            name = self.alias(verdict.submission_id)
            yield ExplainedVerdict(state.period, name, replace(verdict, submission_id=str(name)), step, origins)


def _is_named_after(name: Text, other: Text) -> bool:
    """Whether a name is the other one, or is built on it as `D1 per km` is on `D1`."""
    return name == other or (isinstance(name, Message) and other in name.arguments.values())


def _renamed(name: Text, submission_id: str, alias: Text) -> Text:
    """Puts an alias in place of a submission's id, in the name of a figure that is its price."""
    if not isinstance(name, Message):
        return alias
    arguments = {hole: alias if given == submission_id else given for hole, given in name.arguments.items()}
    return Reason(name.code, str(english_by_code()[name.code]))(**arguments)


def _submission_behind(figure: Figure) -> Submission | None:
    """The submission that a figure is the price of, through any normalisation."""
    while figure.terms and not figure.line and _is_named_after(figure.name, figure.terms[0].name):
        figure = figure.terms[0]
    return figure.facts[0] if figure.facts and isinstance(figure.facts[0], Submission) and not figure.line else None


def explain(
    workspace: Workspace,
    series: str,
    day: date,
    as_of: datetime | None = None,
    *,
    deep: bool = True,
    for_editors: bool = True,
) -> Explanation:
    """Explains a series' prices of one day.

    `deep` also explains the prices that they are built on. `for_editors` shows ids, files and contracts.
    """
    workspace.plan.lead_calculator(series)
    if not for_editors and is_for_editors(workspace.plan, series):
        raise NotFoundError(message("explanation-for-editors-only", "that series is shown to editors only"))
    database = workspace.database
    seen = database.latest_write(as_of)
    explainer, explained = _Explainer(workspace, deep, for_editors), []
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
            run = runs.run_of(database, row.write_id)
            replayed = figure.value if figure else None
            step = explainer.step(figure, evaluation) if figure else None
            explained.append(
                Explained(
                    period=row.period,
                    field=row.field,
                    unit=row.unit,
                    value=row.value,
                    status=row.status,
                    method=row.method,
                    flags=row.flags,
                    published_at=run.known_at,
                    catalog=evaluation.scope.catalog,
                    reproduced=replayed == row.value,
                    step=step,
                    engine=engine_text(run),
                    replayed=replayed,
                    replay_note=replay_note(workspace, run, row, replayed),
                )
            )
        states = explainer.states(series, day, seen)
        judged = [each for state in states if state.verdicts for each in explainer.verdicts(state)]
    why = "" if explained else why_not_out(workspace, series, day, for_editors)
    if not explained and not judged:
        raise NotFoundError(
            message(
                "no-price-to-explain",
                "{series} has no published price on {day}: {why}",
                series=series_name(series),
                day=day,
                why=why,
            )
        )
    standing = {row.period for row in rows}
    reasoned = [state for state in states if state.period in standing or state.state == "pending"]
    return Explanation(
        series=series,
        title=str(workspace.plan.title_of(series)),
        why_not_out=why,
        credit=credit_text(workspace.plan, series),
        day=day,
        prices=explained,
        reports=judged,
        rationale=[_rationale_of(workspace, state, seen) for state in reasoned],
    )


def steps_of(workspace: Workspace, figures: Sequence[Figure], evaluation: Evaluation) -> list[Step]:
    """Explains figures that are no published price, such as a bill's. Within one of them, another is only named."""
    explainer = _Explainer(workspace, deep=True, for_editors=True, only_named=set(map(id, figures)))
    return [explainer.step(figure, evaluation) for figure in figures]


def _rationale_of(workspace: Workspace, state: Assessed, seen: int) -> Rationale:
    unit = volume_unit_of(workspace.catalog, state.series)
    corrections = Corrections(workspace.snapshot(state.day, state.day, seen))
    return Rationale(state.period, rationale(state, unit, corrections))


def why_not_out(workspace: Workspace, series: str, day: date, for_editors: bool) -> Text:
    why = why_of(workspace.database, workspace.plan, series, day)
    if why.state != "published":
        return why.in_full(for_editors=for_editors)
    if any(prices.latest(workspace.database, Selection(series, day, day))):  # the explanation is as of an earlier time
        return message("published-later", "it was published later")
    return message("price-for-editors-only", "it is shown to editors only")
