"""The front page: the market at a glance, then each report's state and its tables. Also what a new desk lacks."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.reader.glance import highlights_on, latest_rows
from baliza.desk.web.access import Caller, OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.refusals import form_on
from baliza.desk.web.report_days import last_priced_day, publishing_day
from baliza.desk.web.titles import report_titles
from baliza.messages import Text, series_name
from baliza.pricing.plan import Plan
from baliza.publish.board import BoardSection, board, unlike_note
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.schedule import editions_on
from baliza.publish.highlights import RECENT, largest_moves, last_price
from baliza.publish.language import Language
from baliza.publish.posted import is_posted, posted_changes, posted_grid
from baliza.queries.coverage import coverage
from baliza.records.acts import Commentary
from baliza.standing.publications import Publication, publication
from baliza.standing.query import held_series
from baliza.store import facts, prices
from baliza.workspace import Workspace

router = APIRouter()
_MOVES = 5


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


def _first_report(plan: Plan) -> str:
    """The report of the first highlight, if it is switched on."""
    highlighted = [name for each in plan.catalog.data.highlights.values() for name in each.series]
    reports = [calculator.report for name in highlighted for calculator in plan.calculators_of(name)]
    enabled = plan.catalog.enabled_reports
    return next((name for name in (*reports, *enabled) if name in enabled), "gas-power")


def _tables(
    workspace: Workspace, caller: Caller, report: str, day: date, held: Mapping[str, date], language: Language
) -> list[BoardSection]:
    """Builds a report's tables, in which a pending price has its last published value."""
    database, plan = workspace.database, workspace.plan
    pending = [series for series in held if plan.section_of(report, series)]
    last_values = filter(None, (last_price(database, plan, series, day, language.code) for series in pending))
    return board(database, plan, report, [day], language.code, for_editors=caller.is_editor, also=last_values)


@router.get("/", dependencies=[form_on()])
def today(
    request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage, report: str = "", day: str = ""
) -> Response:
    database, plan = workspace.database, workspace.plan
    asked = language.read_date(day) if day else workspace.today
    reports = workspace.catalog.enabled_reports
    report = report or _first_report(plan)
    days = {name: publishing_day(workspace, name, asked) for name in (*reports, report)}
    publications = {name: publication(database, plan, name, its_day) for name, its_day in days.items()}
    left_out = _shown_to(caller, plan, publications[report])
    # Until the day's prices are out, the last ones are more use than an empty page.
    shown_days = days if day else {name: last_priced_day(workspace, name, its_day) for name, its_day in days.items()}
    shown = shown_days[report]
    pending = prices.pending(database)
    held = held_series(database, plan, [state for state in pending if asked - RECENT <= state.day <= asked])
    highlights = highlights_on(workspace, caller, asked, language)
    latest = latest_rows(workspace, shown_days, language)
    moves = largest_moves(plan, latest)
    of_the_day = [move for move in moves if move.span == "day"][:_MOVES]
    of_the_week = [move for move in moves if move.span == "week"][:_MOVES]
    sections = _tables(workspace, caller, report, shown, held, language)
    at_a_glance = [each.row.series for each in highlights] + [move.row.series for move in (*of_the_day, *of_the_week)]
    return page(
        request,
        "today.html",
        caller,
        workspace,
        day=asked,
        picked=day,
        highlights=highlights,
        posted_changes=posted_changes(plan, latest, language),
        moves_of_the_day=of_the_day,
        moves_of_the_week=of_the_week,
        glance_credits=credit_lines(plan, at_a_glance, language),
        report_of=lambda series: plan.lead_calculator(series).report,
        is_pending=lambda row: held.get(row.series, date.min) > row.day,
        unlike_note=lambda row: unlike_note(row, language),
        report=report,
        titles=report_titles(plan, language),
        publications=[publications[name] for name in reports],
        waiting=len(pending) if caller.is_editor else 0,
        shown=shown,
        sections=sections,
        grids={
            section.key: posted_grid(plan, section.rows, language)
            for section in sections
            if all(is_posted(plan, row) for row in section.rows)
        },
        commentary=facts.by_key(database, Commentary, f"{report}|{shown}"),
        left_out=left_out,
        left_out_count=len({series for each in left_out for series in each.series}),
        left_out_day=days[report],
        series_name=series_name,
        editions=editions_on(workspace.catalog, report, shown),
        credits=credit_lines(plan, [row.series for section in sections for row in section.rows], language),
    )


@router.get("/first-day")
def first_day(request: Request, workspace: OpenWorkspace, caller: Reader, day: str = "") -> Response:
    found = coverage(workspace, as_date(day) if day else workspace.today, for_editors=caller.is_editor)
    return page(request, "first_day.html", caller, workspace, coverage=found, inputs=workspace.catalog.data.inputs)
