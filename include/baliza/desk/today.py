"""The front page: the state of each report, and one report's prices."""

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.catalog.entries import in_language
from baliza.desk.access import OpenWorkspace, Reader
from baliza.desk.pages import page
from baliza.desk.report_days import file_names, last_priced_day, publishing_day
from baliza.ingest.quarantine import quarantined
from baliza.operations import watch
from baliza.publish.board import board

router = APIRouter()


@router.get("/")
def today(request: Request, workspace: OpenWorkspace, caller: Reader, report: str = "", day: str = "") -> Response:
    asked = as_date(day) if day else workspace.today
    reports = workspace.catalog.enabled_reports
    report = report or next(iter(reports), "gas-power")
    stopped = quarantined(workspace)
    states = [watch.report_state(workspace, name, publishing_day(workspace, name, asked), stopped) for name in reports]
    shown = publishing_day(workspace, report, asked)
    if not day:
        # Until the day's prices are out, the last ones are more use than an empty page.
        shown = last_priced_day(workspace, report, shown)
    return page(
        request,
        "today.html",
        caller,
        workspace,
        day=asked,
        picked=day,
        report=report,
        titles={name: in_language(entry.title) for name, entry in workspace.catalog.data.reports.items()},
        states=states,
        shown=shown,
        sections=board(workspace.database, workspace.plan, report, [shown]),
        gaps=next((state.gaps for state in states if state.report == report), []),
        files=file_names(workspace, report, shown),
    )
