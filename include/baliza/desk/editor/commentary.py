"""The page on which an editor writes a report's commentary, and reads its earlier versions."""

from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.forms import Form
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page, see_other
from baliza.desk.web.refusals import form_on
from baliza.desk.web.report_days import publishing_day
from baliza.desk.web.titles import report_titles
from baliza.editing import commentary
from baliza.store import prices
from baliza.workspace import Workspace

router = APIRouter(prefix="/review/commentary")


def _default_report(workspace: Workspace) -> str:
    """Returns the report of the newest pending price, or else the first report."""
    if states := prices.pending(workspace.database):
        return workspace.plan.lead_calculator(states[-1].series).report
    return next(iter(workspace.catalog.enabled_reports), "")


@router.get("", dependencies=[form_on()])
def editor_page(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, report: str = "", day: str = ""
) -> Response:
    seen = workspace.database.latest_write()
    report = report or _default_report(workspace)
    dated = publishing_day(workspace, report, language.read_date(day) if day else workspace.today)
    titles = report_titles(workspace.plan, language)
    return page(
        request,
        "commentary.html",
        caller,
        workspace,
        # The form returns to this report and day, even once the defaults have moved on.
        address=f"/review/commentary?{urlencode({'report': report, 'day': dated})}",
        seen=seen,
        reports={name: titles[name] for name in workspace.catalog.enabled_reports},
        report=report,
        title=titles[report],
        day=dated,
        versions=commentary.versions(workspace, report, dated),
        longest=commentary.LONGEST,
    )


@router.post("")
def save(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    report = posted.text("report")
    day = as_date(posted.text("day"))
    changed = commentary.write(
        workspace, report, day, posted.signature, english=posted.text("english"), portuguese=posted.text("portuguese")
    )
    done = "commented" if changed else "same-text"
    return see_other(request, "/review/commentary", report=report, day=str(day), done=done)
