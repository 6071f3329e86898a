"""A series' period averages: a panel for its page, and a page for any other range."""

from datetime import date
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Query, Request, Response

from baliza.calendars.days import add_months, month_end
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.titles import title_of
from baliza.pricing.references.credits import credit_of
from baliza.queries.averages import Average, averages
from baliza.store import prices
from baliza.store.prices import Selection
from baliza.workspace import Workspace

router = APIRouter()
_MONTHS_SHOWN = 3
_NOT_SETTLED_ON = ("delta", "mtd")


class Panel(NamedTuple):
    """What averages_panel.html shows."""

    averages: list[Average]  # the newest first
    query: dict[str, str]  # the parameters that give the same averages on their page and through the API


def _recent_months(selection: Selection, last: date) -> Selection:
    return selection._replace(first=add_months(last, 1 - _MONTHS_SHOWN), last=month_end(last))


def _panel(workspace: Workspace, selection: Selection, by: str, as_of: str) -> Panel:
    found = [each for each in averages(workspace, selection, by) if each.line.field not in _NOT_SETTLED_ON]
    query = {"from": str(selection.first), "to": str(selection.last), "by": by, "as_of": as_of}
    return Panel(sorted(found, key=lambda each: each.span, reverse=True), query)


def recent_averages(workspace: Workspace, selection: Selection, as_of: str) -> Panel:
    """The means of the last three calendar months up to the selection's end. `as_of` is ISO, and serves the links."""
    return _panel(workspace, _recent_months(selection, selection.last or workspace.today), "month", as_of)


@router.get("/series/{name}/averages")
def averages_page(
    request: Request,
    workspace: OpenWorkspace,
    caller: Reader,
    language: InLanguage,
    name: str,
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
    by: Literal["week", "month", "quarter", ""] = "month",
    as_of: str = "",
) -> Response:
    caller.must_see(workspace.plan, name)
    title = title_of(workspace.plan, name, language)
    known_at = language.read_moment(as_of) if as_of else None
    if known_at and "/" in as_of:
        as_of = known_at.replace(tzinfo=None).isoformat()
    seen = workspace.database.latest_write(known_at)
    newest = prices.last_day_of(workspace.database, name, seen) or workspace.today
    selection = _recent_months(Selection(name, seen=seen), language.read_date(last) if last else newest)
    if first:
        selection = selection._replace(first=language.read_date(first))
    if last:
        selection = selection._replace(last=language.read_date(last))
    return page(
        request,
        "averages.html",
        caller,
        workspace,
        series=name,
        title=title,
        credit=credit_of(workspace.plan, name),
        known_at=known_at,
        panel=_panel(workspace, selection, by, as_of),
    )
