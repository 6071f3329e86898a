"""The front page: the state of each report, its prices, and the inputs that a new desk still lacks."""

from collections import defaultdict
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import Caller, OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.report_days import last_priced_day, publishing_day
from baliza.desk.web.titles import report_titles
from baliza.messages import Text, series_name
from baliza.pricing.plan import Plan
from baliza.publish.board import board
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.schedule import editions_on
from baliza.queries.coverage import coverage
from baliza.records.acts import Commentary
from baliza.standing.publications import Publication, publication
from baliza.store import facts, prices

router = APIRouter()


class _LeftOut(NamedTuple):
    why: Text
    series: list[str]


def _shown_to(caller: Caller, plan: Plan, publication: Publication) -> list[_LeftOut]:
    """Lists what is not published, as far as the caller may see it. What is not due yet is not missing."""
    series_by_reason: dict[Text, set[str]] = defaultdict(set)
    for standing in publication.standings:
        if standing.why.state != "not-due":
            why = standing.why.in_full(for_editors=caller.is_editor)
            series_by_reason[why].update(name for name in standing.series if caller.sees(plan, name))
    return [_LeftOut(why, sorted(series)) for why, series in series_by_reason.items() if series]


@router.get("/")
def today(
    request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage, report: str = "", day: str = ""
) -> Response:
    asked = language.read_date(day) if day else workspace.today
    reports = workspace.catalog.enabled_reports
    report = report or next(iter(reports), "gas-power")
    plan = workspace.plan
    days = {name: publishing_day(workspace, name, asked) for name in (*reports, report)}
    publications = {name: publication(workspace.database, plan, name, its_day) for name, its_day in days.items()}
    left_out = _shown_to(caller, plan, publications[report])
    shown = days[report]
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
        publications=[publications[name] for name in reports],
        waiting=len(prices.pending(workspace.database)) if caller.is_editor else 0,
        shown=shown,
        sections=sections,
        commentary=facts.by_key(workspace.database, Commentary, f"{report}|{shown}"),
        left_out=left_out,
        left_out_count=len({series for each in left_out for series in each.series}),
        left_out_day=days[report],
        series_name=series_name,
        editions=editions_on(workspace.catalog, report, shown),
        credits=credit_lines(workspace.plan, [row.series for section in sections for row in section.rows], language),
    )


@router.get("/first-day")
def first_day(request: Request, workspace: OpenWorkspace, caller: Reader, day: str = "") -> Response:
    found = coverage(workspace, as_date(day) if day else workspace.today, for_editors=caller.is_editor)
    return page(request, "first_day.html", caller, workspace, coverage=found, inputs=workspace.catalog.data.inputs)
