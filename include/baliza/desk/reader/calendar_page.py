"""The publication calendar, a month at a time."""

from calendar import Calendar
from datetime import date

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.calendars.days import add_months
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.pages import page
from baliza.translation import marked
from baliza.workspace import Workspace

router = APIRouter()
_CALENDAR_NAMES = {
    "daily": marked("Brazil daily"),
    "us-daily": marked("US daily"),
    "weekly": marked("Weekly"),
    "fortnightly": marked("Two-weekly"),
    "freight": marked("Road freight"),
    "month-end": marked("Month-end"),
    "retail": marked("Retail tariffs"),
    "gas-report": marked("Gas report"),
    "us-weekly": marked("Latin report"),
    "references": marked("Public references"),
}


def _due_on(workspace: Workspace, day: date) -> dict[str, str]:
    """The label of each schedule that is due, by its name."""
    schedules = workspace.catalog.schedules
    return {name: label for name, label in _CALENDAR_NAMES.items() if name in schedules and schedules[name].is_due(day)}


@router.get("/calendar")
def publication_calendar(request: Request, workspace: OpenWorkspace, caller: Reader, month: str = "") -> Response:
    first = as_date(f"{month}-01") if month else workspace.today.replace(day=1)
    weeks = []
    for week in Calendar().monthdatescalendar(first.year, first.month):
        weekdays = week[:5]
        if any(day.month == first.month for day in weekdays):
            weeks.append([(day, _due_on(workspace, day)) for day in weekdays])
    reports = [entry for entry in workspace.catalog.data.reports.values() if entry.enabled]
    return page(
        request,
        "calendar.html",
        caller,
        workspace,
        first=first,
        weeks=weeks,
        today=workspace.today,
        reports=reports,
        before=add_months(first, -1),
        after=add_months(first, 1),
    )
