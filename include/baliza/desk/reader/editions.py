"""Two pages by month: a report's past editions, and the publication calendar."""

from calendar import Calendar
from datetime import date
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.calendars.days import DAY, add_months, days_between
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.refusals import form_on
from baliza.desk.web.titles import report_titles
from baliza.messages import marked
from baliza.publish import late_references
from baliza.publish.board import is_shown_in, reports_shown_in
from baliza.publish.edition.schedule import Edition, editions_on
from baliza.store import prices, revised, runs
from baliza.workspace import Workspace

router = APIRouter()
_LONGEST_COVER = 14 * DAY  # from an edition's first price to its own day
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


class _Listed(NamedTuple):
    edition: Edition
    is_pending: bool
    is_corrected: bool


def _came_out(workspace: Workspace, edition: Edition) -> bool:
    """Tells whether a run has reached the edition's last day, and the edition has a price to show."""
    last = edition.days[-1]
    since = (
        last - late_references.LONGEST_LAG if late_references.lags(workspace.plan, edition.report) else edition.days[0]
    )
    newest = prices.last_day(workspace.database, edition.report, last)
    if newest is None or newest < since:
        return False
    return newest == last or runs.has_reached(workspace.database, edition.report, last)


def _listed(workspace: Workspace, report: str, first: date, last: date) -> list[_Listed]:
    """Lists the editions that came out, newest first. Their files may not exist until they are first opened."""
    database = workspace.database
    plan = workspace.plan
    since = first - _LONGEST_COVER
    pending = {state.day for state in prices.pending(database, since, last) if is_shown_in(plan, report, state.series)}
    corrected = {
        row.date
        for row, _, _ in revised.of_days(database, reports_shown_in(plan, report), since, last)
        if row.status == "corrected" and is_shown_in(plan, report, row.series)
    }
    due = [each for day in days_between(first, last) for each in editions_on(workspace.catalog, report, day)]
    return [
        _Listed(each, is_pending=not pending.isdisjoint(each.days), is_corrected=not corrected.isdisjoint(each.days))
        for each in reversed(due)
        if _came_out(workspace, each)
    ]


@router.get("/editions", dependencies=[form_on()])
def past_editions(
    request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage, report: str = "", month: str = ""
) -> Response:
    enabled = workspace.catalog.enabled_reports
    report = report or next(iter(enabled), "gas-power")
    workspace.catalog.report(report)
    today = workspace.today
    if month:
        first = as_date(f"{language.read_period(month)}-01")
    else:
        first = (prices.last_day(workspace.database, report, today) or today).replace(day=1)
    after = add_months(first, 1)
    titles = report_titles(workspace.plan, language)
    return page(
        request,
        "editions.html",
        caller,
        workspace,
        report=report,
        titles={name: titles[name] for name in enabled},
        month=month,
        first=first,
        before=add_months(first, -1),
        after=after if after <= today else None,
        listed=_listed(workspace, report, first, min(after - DAY, today)),
    )


def _due_on(workspace: Workspace, day: date) -> dict[str, str]:
    """Maps the name of each schedule that is due on the day to its label."""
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
