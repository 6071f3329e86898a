"""The record of each source that reports to the desk, over any period."""

from datetime import timedelta

from fastapi import APIRouter, Request, Response

from baliza.arguments import check_order
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.refusals import form_on
from baliza.names import slug
from baliza.queries.source_records import ALL, source_records

router = APIRouter(prefix="/review")
_USUAL_SPAN = timedelta(days=30)


@router.get("/sources", dependencies=[form_on()])
def records(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, source: str = ""
) -> Response:
    """Shows each source's totals. A search for a source also shows its record in each market."""
    asked = request.query_params
    last = language.read_date(asked["to"]) if asked.get("to") else workspace.today
    first = language.read_date(asked["from"]) if asked.get("from") else last - _USUAL_SPAN
    check_order(first, last)
    rows = source_records(workspace, first, last, source=source)
    return page(
        request,
        "source_records.html",
        caller,
        workspace,
        first=first,
        last=last,
        source=source,
        rows=[row for row in rows if row.market == ALL or slug(source)],
        every_market=ALL,
    )
