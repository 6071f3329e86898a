"""The page on which an editor writes a report's commentary, and reads its earlier versions."""

from collections.abc import Mapping
from datetime import date

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import Caller, Editor, Form, OpenWorkspace
from baliza.desk.web.languages import InLanguage, language_of
from baliza.desk.web.pages import page, see_other
from baliza.desk.web.report_days import publishing_day
from baliza.desk.web.titles import report_titles
from baliza.editing import commentary
from baliza.errors import BalizaError, ConflictError
from baliza.runs.owed_files import FilesOwedError
from baliza.store import prices
from baliza.workspace import Workspace

router = APIRouter(prefix="/review/commentary")


def _editor_page(
    request: Request,
    workspace: Workspace,
    caller: Caller,
    *,
    report: str,
    day: date,
    typed: Mapping[str, str] | None = None,
    refusal: BalizaError | None = None,
) -> Response:
    """Renders the commentary form. A refused text is put back in it, so that the text is not lost."""
    seen = workspace.database.latest_write()
    titles = report_titles(workspace.plan, language_of(request))
    status = 200
    if refusal:
        status = 409 if isinstance(refusal, ConflictError) else 400
    return page(
        request,
        "commentary.html",
        caller,
        workspace,
        status=status,
        seen=seen,
        reports={name: titles[name] for name in workspace.catalog.enabled_reports},
        report=report,
        title=titles[report],
        day=day,
        versions=commentary.versions(workspace, report, day),
        longest=commentary.LONGEST,
        typed=typed,
        refusal=refusal.reason if refusal else "",
    )


def _default_report(workspace: Workspace) -> str:
    """Returns the report of the newest pending price, or else the first report."""
    if states := prices.pending(workspace.database):
        return workspace.plan.lead_calculator(states[-1].series).report
    return next(iter(workspace.catalog.enabled_reports), "")


@router.get("")
def editor_page(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, report: str = "", day: str = ""
) -> Response:
    report = report or _default_report(workspace)
    asked = language.read_date(day) if day else workspace.today
    return _editor_page(request, workspace, caller, report=report, day=publishing_day(workspace, report, asked))


@router.post("")
def save(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    report = posted.text("report")
    workspace.catalog.report(report)
    day = as_date(posted.text("day"))
    typed = {"english": posted.text("english"), "portuguese": posted.text("portuguese")}
    try:
        changed = commentary.write(workspace, report, day, posted.signature, **typed)
    except FilesOwedError:
        raise  # the text is stored, so it is not offered again
    except BalizaError as error:
        return _editor_page(request, workspace, posted.caller, report=report, day=day, typed=typed, refusal=error)
    done = "commented" if changed else "same-text"
    return see_other(request, "/review/commentary", report=report, day=str(day), done=done)
