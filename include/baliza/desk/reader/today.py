"""The front page: the state of each report, its prices, and the inputs that a new desk still lacks."""

from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import Caller, OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.report_days import last_priced_day, publishing_day
from baliza.desk.web.titles import report_titles
from baliza.ingest.quarantine import quarantined
from baliza.operations import watch
from baliza.pricing.drafts import Gap
from baliza.pricing.plan import Plan
from baliza.publish.board import board
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.schedule import editions_on
from baliza.queries.coverage import coverage
from baliza.records.acts import Commentary
from baliza.store import facts, prices

router = APIRouter()


class _ShownGap(NamedTuple):
    subject: str
    detail: str
    series: list[str]


def _shown_to(caller: Caller, plan: Plan, gaps: list[Gap]) -> list[_ShownGap]:
    """Keeps the gaps that the caller may see. A gap's detail may name a gas contract, so viewers do not get it."""
    shown = []
    for gap in gaps:
        series = sorted(name for name in gap.series if caller.sees(plan, name))
        detail = gap.detail if caller.is_editor or gap.subject != "contracts" else "editors see the details"
        if series:
            shown.append(_ShownGap(gap.subject, detail, series))
    return shown


@router.get("/")
def today(
    request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage, report: str = "", day: str = ""
) -> Response:
    asked = language.read_date(day) if day else workspace.today
    reports = workspace.catalog.enabled_reports
    report = report or next(iter(reports), "gas-power")
    stopped = quarantined(workspace)
    states = [watch.report_state(workspace, name, publishing_day(workspace, name, asked), stopped) for name in reports]
    shown = publishing_day(workspace, report, asked)
    if not day:
        # Until the day's prices are out, the last ones are more use than an empty page.
        shown = last_priced_day(workspace, report, shown)
    sections = board(workspace.database, workspace.plan, report, [shown], language.code, for_editors=caller.is_editor)
    return page(
        request,
        "today.html",
        caller,
        workspace,
        day=asked,
        picked=day,
        report=report,
        titles=report_titles(workspace.plan, language),
        states=states,
        waiting=len(prices.pending(workspace.database)) if caller.is_editor else 0,
        shown=shown,
        sections=sections,
        commentary=facts.by_key(workspace.database, Commentary, f"{report}|{shown}"),
        gaps=_shown_to(caller, workspace.plan, next((state.gaps for state in states if state.report == report), [])),
        editions=editions_on(workspace.catalog, report, shown),
        credits=credit_lines(workspace.plan, [row.series for section in sections for row in section.rows], language),
    )


@router.get("/first-day")
def first_day(request: Request, workspace: OpenWorkspace, caller: Reader, day: str = "") -> Response:
    found = coverage(workspace, as_date(day) if day else workspace.today)
    return page(request, "first_day.html", caller, workspace, coverage=found, inputs=workspace.catalog.data.inputs)
