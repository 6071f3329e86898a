"""Works out an assessment before its cut-off, or as it would stand after an editor's act. Nothing here writes."""

from datetime import date

from msgspec.structs import replace

from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.market import MarketAssessor
from baliza.pricing.model.figures import PENDING, flags_of
from baliza.pricing.model.scope import Scope, part_of
from baliza.pricing.model.snapshot import Assessed, Snapshot, Verdict, edited
from baliza.records.acts import Ruling
from baliza.records.submissions import Deal, FreightSubmission, Submission
from baliza.runs import staleness
from baliza.store import facts
from baliza.store.facts import LATEST
from baliza.workspace import Workspace, pricing


def scope_of(workspace: Workspace, series: str, day: date) -> Scope:
    """The scope for one series and day: the catalog that the day was run with, or else today's."""
    calculator = workspace.plan.lead_calculator(series)
    scope = workspace.scope(calculator.report, day, day)
    ran = staleness.state_of(staleness.part_states(workspace, calculator.report, day, day), part_of(calculator), day)
    if ran and workspace.plan_of(ran.setup.catalog).calculators_of(series):
        return replace(scope, catalog=ran.setup.catalog)
    return scope


def provisional_assessment(workspace: Workspace, series: str, period: str, day: date, snapshot: Snapshot) -> Assessed:
    """An assessment from the submissions in hand, whether or not its cut-off has passed."""
    evaluation = workspace.evaluation(scope_of(workspace, series, day), snapshot)
    assessor = evaluation.plan.lead_calculator(series)
    assert isinstance(assessor, Assessor)
    state = Assessed(
        series=series,
        period=period,
        day=day,
        state="empty",
        unit=assessor.shapes[0].unit,
        values={},
        methods={},
        flags=0,
        holds=(),
        verdicts=[],
    )
    with pricing():
        for each in assessor.assess(evaluation, day):
            if (each.series, each.period) == (series, period):
                figures = assessor.figures_of(each, day).prices
                state.values = {line.field: figure.value for line, figure in figures.items()}
                state.methods = {line.field: figure.method for line, figure in figures.items()}
                state.flags = flags_of(figures.values()) | evaluation.base_flags
                if each.waits:
                    state.flags |= PENDING
                state.verdicts = [piece.verdict() for piece in each.evidence]
    return state


def others_of(workspace: Workspace, submission: Submission) -> list[Submission]:
    """Other sources' submissions of the same deal, as any market of its product sees them."""
    markets = [
        each
        for each in workspace.plan.calculators
        if isinstance(each, MarketAssessor) and each.entry.product == submission.product
    ]
    if not markets or not isinstance(submission, Deal):
        return []
    evaluation = workspace.evaluation(workspace.scope(markets[0].report, submission.day, submission.day))
    found = {}
    with pricing():
        for market in markets:
            for each in market.deals_in(evaluation, submission.day).submissions_of(submission):
                found[each.key] = each
    return [found[key] for key in sorted(found) if key != submission.key]


def if_ruled(
    workspace: Workspace, state: Assessed, snapshot: Snapshot, submission: Submission, admit: bool
) -> Assessed:
    """The assessment if an editor admitted or excluded one submission."""
    ruling = Ruling.on(submission, write_id=LATEST, series="", admit=admit, author="", reason="")
    return provisional_assessment(workspace, state.series, state.period, state.day, edited(snapshot, [ruling]))


def submission_of(workspace: Workspace, verdict: Verdict) -> Submission | None:
    """The submission that a verdict is on, unless its file has been withdrawn."""
    sort = FreightSubmission if verdict.type == "freight" else Deal
    return facts.by_key(workspace.database, sort, verdict.submission_id)


def if_admitted(workspace: Workspace, state: Assessed, verdict: Verdict, snapshot: Snapshot) -> Assessed | None:
    """The assessment once a submission is admitted, or None if its verdict would stay, as for a blank place."""
    submission = submission_of(workspace, verdict) if verdict.can_be_admitted else None
    if submission is None:
        return None
    admitted = if_ruled(workspace, state, snapshot, submission, admit=True)
    if any(each.submission_id == submission.key and each.outcome != verdict.outcome for each in admitted.verdicts):
        return admitted
    return None
