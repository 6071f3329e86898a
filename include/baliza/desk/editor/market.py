"""An editor's page for one assessment: each submission, and what a ruling on it would do."""

from fastapi import APIRouter, Request, Response

from baliza.desk.editor.market_chart import Mark, market_figures
from baliza.desk.editor.review import holds_of, stopped_files
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.refusals import form_on
from baliza.desk.web.witnesses import shown_witnesses
from baliza.editing import acts, provisional
from baliza.editing.corrections.published import last_fields
from baliza.errors import BalizaError
from baliza.messages import Reason, joined, series_name
from baliza.pricing.assessment.holds import awaits_approval, lacks_inputs
from baliza.pricing.assessment.rationale import rationale, volume_unit_of
from baliza.pricing.model.corrections import Corrections

router = APIRouter(prefix="/review")
_PREVIEWS = 40
_ORDER = ("held", "used", "excluded")
_NOT_ASSESSED = Reason("review-not-assessed", "{series} is calculated, not assessed. Correct it from its own page.")


@router.get("/market", dependencies=[form_on("/review")])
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
    is_out = state.state == "published"
    values = state.values
    if is_out:  # a correction may have changed them since
        values = last_fields(workspace, series, dated, period, state.unit).assessed_values
    rows = []
    marks = []
    for position, verdict in enumerate(sorted(state.verdicts, key=lambda each: _ORDER.index(each.outcome))):
        submission = provisional.submission_of(workspace, verdict)
        admitted = None if is_out else provisional.if_admitted(workspace, state, verdict, snapshot)
        values_if_ruled = None
        if submission and not is_out and position < _PREVIEWS:
            if admitted:
                values_if_ruled = admitted.values
            elif verdict.outcome == "used":
                values_if_ruled = provisional.if_ruled(workspace, state, snapshot, submission, admit=False).values
        rows.append((verdict, submission, admitted is not None, values_if_ruled))
        if submission and verdict.price is not None:
            marks.append(Mark(submission.at, verdict.price, verdict))
    volume_unit = language.unit(volume_unit_of(workspace.catalog, series))
    return page(
        request,
        "market.html",
        caller,
        workspace,
        title=language.series_title(series),
        values=values,
        holds=holds_of(state, stopped_files(workspace)),
        chart=market_figures(marks, values, language),
        rationale=joined(rationale(state, volume_unit, Corrections(snapshot)), " ") if stored else "",
        lacks_inputs=lacks_inputs(state),
        can_approve=awaits_approval(state) and acts.can_approve(workspace, state, caller.name),
        witnesses=shown_witnesses(workspace, state, language),
        takes_deals=series in workspace.catalog.data.markets,
        state=state,
        is_stored=stored is not None,
        rows=rows,
        seen=seen,
        periods=calculator.periods(dated),
    )
