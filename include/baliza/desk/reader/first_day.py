"""The first day's page: what is published, and which inputs would bring the rest."""

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.pages import page
from baliza.queries.coverage import coverage

router = APIRouter()


@router.get("/first-day")
def first_day(request: Request, workspace: OpenWorkspace, caller: Reader, day: str = "") -> Response:
    found = coverage(workspace, as_date(day) if day else workspace.today)
    return page(request, "first_day.html", caller, workspace, coverage=found, inputs=workspace.catalog.data.inputs)
