"""An editor's page for one assessment: each submission, and what a ruling on it would do."""

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.access import Editor, OpenWorkspace
from baliza.desk.pages import page
from baliza.editing import previews
from baliza.errors import BalizaError
from baliza.records.submissions import Deal, FreightSubmission
from baliza.store import facts

router = APIRouter(prefix="/review")
_PREVIEWS = 40


@router.get("/market")
def market(
    request: Request, workspace: OpenWorkspace, caller: Editor, series: str, day: str, period: str = ""
) -> Response:
    calculator = workspace.plan.lead_calculator(series)
    seen = workspace.database.latest_write()
    if not calculator.assessed:
        raise BalizaError(f"{series} is calculated, not assessed. Correct it from its own page.")
    dated = calculator.schedule.on_or_after(as_date(day))
    period = period or calculator.periods(dated)[0]
    snapshot = workspace.snapshot(dated, dated, seen)
    stored = snapshot.assessed(calculator.report, dated).get((series, period))
    state = stored or previews.provisional(workspace, series, period=period, day=dated, snapshot=snapshot)
    sort = Deal if series in workspace.catalog.data.markets else FreightSubmission
    rows = []
    for position, verdict in enumerate(state.verdicts):
        submission = facts.by_key(workspace.database, sort, verdict.submission_id)
        values_if_ruled = None
        if submission and state.state != "published" and position < _PREVIEWS:
            values_if_ruled = previews.if_ruled(workspace, state, snapshot, submission, admit=verdict.outcome != "used")
        rows.append((verdict, submission, values_if_ruled))
    return page(
        request,
        "market.html",
        caller,
        workspace,
        title=calculator.title_of(series),
        state=state,
        is_stored=stored is not None,
        rows=rows,
        seen=seen,
        periods=calculator.periods(dated),
    )
