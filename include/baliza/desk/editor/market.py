"""An editor's page for one assessment: each submission, and what a ruling on it would do."""

from fastapi import APIRouter, Request, Response

from baliza.desk.editor.market_chart import Mark, market_figures
from baliza.desk.editor.review import holds_of, stopped_files
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.witnesses import shown_witnesses
from baliza.editing import provisional
from baliza.errors import BalizaError
from baliza.messages import Reason, joined, series_name
from baliza.pricing.assessment.holds import lacks_inputs
from baliza.pricing.assessment.rationale import rationale, volume_unit_of
from baliza.records.submissions import Deal, FreightSubmission
from baliza.store import facts

router = APIRouter(prefix="/review")
_PREVIEWS = 40
_ORDER = ("held", "used", "excluded")
_NOT_ASSESSED = Reason("review-not-assessed", "{series} is calculated, not assessed. Correct it from its own page.")


@router.get("/market")
def market(
    request: Request,
    workspace: OpenWorkspace,
    caller: Editor,
    language: InLanguage,
    series: str,
    day: str,
    period: str = "",
) -> Response:
    calculator = workspace.plan.lead_calculator(series)
    seen = workspace.database.latest_write()
    if not calculator.assessed:
        raise BalizaError(_NOT_ASSESSED(series=series_name(series)))
    dated = calculator.schedule.on_or_after(language.read_date(day))
    period = period or calculator.periods(dated)[0]
    snapshot = workspace.snapshot(dated, dated, seen)
    stored = snapshot.assessed(calculator.report, dated).get((series, period))
    state = stored or provisional.provisional_assessment(workspace, series, period=period, day=dated, snapshot=snapshot)
    sort = Deal if series in workspace.catalog.data.markets else FreightSubmission
    rows = []
    marks = []
    for position, verdict in enumerate(sorted(state.verdicts, key=lambda each: _ORDER.index(each.outcome))):
        submission = facts.by_key(workspace.database, sort, verdict.submission_id)
        values_if_ruled = None
        if submission and state.state != "published" and position < _PREVIEWS:
            values_if_ruled = provisional.if_ruled(
                workspace, state, snapshot, submission, admit=verdict.outcome != "used"
            )
        rows.append((verdict, submission, values_if_ruled))
        if submission and verdict.price is not None:
            marks.append(Mark(submission.at, verdict.price, verdict))
    volume_unit = language.unit(volume_unit_of(workspace.catalog, series))
    return page(
        request,
        "market.html",
        caller,
        workspace,
        title=language.series_title(calculator, series),
        holds=holds_of(state, stopped_files(workspace)),
        chart=market_figures(marks, state.values, language),
        rationale=joined(rationale(state, volume_unit), " ") if stored else "",
        lacks_inputs=lacks_inputs(state),
        witnesses=shown_witnesses(workspace, state, language),
        takes_deals=sort is Deal,
        state=state,
        is_stored=stored is not None,
        rows=rows,
        seen=seen,
        periods=calculator.periods(dated),
    )
