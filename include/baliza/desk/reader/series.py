"""The list of series, and the chart, history and period averages of one series."""

from datetime import date, timedelta
from fnmatch import fnmatchcase
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Query, Request, Response

from baliza.calendars.days import add_months, month_end
from baliza.catalog.entries import in_language
from baliza.desk.web.access import OpenWorkspace, Reader, check_series
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.refusals import form_on
from baliza.desk.web.titles import choices_by_section, report_titles, section_title
from baliza.desk.web.witnesses import witness_curves
from baliza.editing.corrections.published import DERIVED_FIELDS
from baliza.errors import BalizaError
from baliza.messages import marked, message, series_name
from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.publish.charts import COLOURS
from baliza.publish.curves import curve_of
from baliza.publish.dictionary import describe, method_of
from baliza.publish.language import Language
from baliza.publish.render.svg import line_figures
from baliza.queries.averages import Average, averages
from baliza.runs.outputs import series_dictionary
from baliza.store import prices
from baliza.store.prices import Selection
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace

router = APIRouter()
_MONTHS_SHOWN = 3
_SPANS = {"1m": 31, "3m": 92, "1y": 366, "5y": 1827, "all": 40_000}
_SPAN_NAMES = {
    "1m": marked("1 month"),
    "3m": marked("3 months"),
    "1y": marked("1 year"),
    "5y": marked("5 years"),
    "all": marked("Everything"),
}
_USUAL_SPANS = {"daily": "1y", "weekly": "1y", "monthly": "5y"}
_RECENT_DAYS = 20
_RECENT_ROWS = 60
_LONGEST_QUERY = 200


class _AveragesPanel(NamedTuple):
    """What averages_panel.html shows."""

    averages: list[Average]  # the newest first
    query: dict[str, str]  # the parameters that give the same averages on their page and through the API


def _recent_months(selection: Selection, last: date) -> Selection:
    return selection._replace(first=add_months(last, 1 - _MONTHS_SHOWN), last=month_end(last))


def _panel(workspace: Workspace, selection: Selection, by: str, as_of: str) -> _AveragesPanel:
    found = [each for each in averages(workspace, selection, by) if each.line.field not in DERIVED_FIELDS]
    query = {"from": str(selection.first), "to": str(selection.last), "by": by, "as_of": as_of}
    return _AveragesPanel(sorted(found, key=lambda each: each.span, reverse=True), query)


def _recent_averages(workspace: Workspace, selection: Selection, as_of: str) -> _AveragesPanel:
    """Averages the last three calendar months up to the selection's end. `as_of` is ISO text, for the links."""
    return _panel(workspace, _recent_months(selection, selection.last or workspace.today), "month", as_of)


@router.get("/series/{name}/averages", dependencies=[form_on()])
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
    check_series(workspace, caller, name)
    title = language.series_title(name)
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
        known_at=known_at,
        panel=_panel(workspace, selection, by, as_of),
    )


def _known_as(plan: Plan, series: str) -> str:
    """Joins the words that find a series: its name, its product's, its titles and its everyday words."""
    data = plan.catalog.data
    names = [series, *(words for pattern, words in data.search_words.items() if fnmatchcase(series, pattern))]
    section = plan.own_section(series)
    for code in LANGUAGES:
        names.append(Language(code, plan).series_title(series))
        if section:
            names.append(in_language(section.title, code))
    if series in data.markets:
        names += data.products[data.markets[series].product].aliases
    return slug(" ".join(names))


def _is_found(plan: Plan, series: str, query: str) -> bool:
    """Tells whether every word of the query finds the series."""
    known_as = _known_as(plan, series)
    return all(word in known_as for word in slug(query[:_LONGEST_QUERY]).split("-"))


@router.get("/series")
def series_list(
    request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage, q: str = ""
) -> Response:
    plan = workspace.plan
    found = [
        info._replace(title=language.series_title(info.series))
        for info in series_dictionary(workspace)
        if caller.sees(plan, info.series) and _is_found(plan, info.series, q)
    ]
    in_catalog = set(plan.series_names)
    return page(
        request,
        "series_list.html",
        caller,
        workspace,
        q=q,
        found=found,
        from_files=sum(info.series not in in_catalog for info in found),
        enabled=workspace.catalog.enabled_reports,
        section_title=lambda series: section_title(plan, series, language),
        reports=report_titles(plan, language),
    )


def _has_unit(workspace: Workspace, series: str, unit: str) -> bool:
    return any(shape.unit == unit for each in workspace.plan.calculators_of(series) for shape in each.shapes_of(series))


@router.get("/series/{name}", dependencies=[form_on()])
def one_series(
    request: Request,
    workspace: OpenWorkspace,
    caller: Reader,
    language: InLanguage,
    name: str,
    span: str = "",
    unit: str = "",
    period: str = "",
    as_of: str = "",
    compare: Annotated[list[str] | None, Query()] = None,
) -> Response:
    check_series(workspace, caller, name)
    for other in compare or ():
        caller.must_see(workspace.plan, other)
    calculator = workspace.plan.lead_calculator(name)
    database = workspace.database
    known_at = language.read_moment(as_of) if as_of else None
    if known_at and "/" in as_of:
        as_of = f"{known_at:%Y-%m-%dT%H:%M:%S}"  # the page's links need the ISO form
    seen = database.latest_write(known_at)
    last = prices.last_day_of(database, name, seen) or workspace.today
    if span not in _SPANS:
        span = _USUAL_SPANS[calculator.schedule.rule.frequency]
    first = last - timedelta(days=_SPANS[span])
    selection = Selection(name, first=first, last=last, seen=seen)
    info = describe(workspace.plan, name)
    assert info
    unit = unit if unit in info.unit.split() else calculator.shapes[0].unit
    others = [other for other in dict.fromkeys(compare or ()) if other and other != name][: len(COLOURS) - 1]
    if strangers := [other for other in others if not _has_unit(workspace, other, unit)]:
        raise BalizaError(
            message(
                "chart-units-differ",
                "{series} is not a series in {unit}, so it cannot share this chart",
                series=series_name(strangers[0]),
                unit=language.unit(unit),
            )
        )
    curve = curve_of(database, workspace.plan, selection, unit=unit, period=period or None, language=language.code)
    compared = [
        curve_of(database, workspace.plan, selection._replace(pattern=other), unit=unit, language=language.code)
        for other in others
    ]
    # Witnesses are compared as the store now stands, so an as-of chart leaves them out.
    beside = compared
    if not compared and not as_of:
        beside = witness_curves(workspace, curve, language, for_editor=caller.is_editor, period=period or None)
    recent_since = min((point.day for point in curve.points[-_RECENT_DAYS:]), default=last)
    recent = list(prices.latest(database, selection._replace(first=recent_since, unit=unit)))
    comparable = [
        each
        for each in workspace.plan.series_names
        if each != name and _has_unit(workspace, each, unit) and caller.sees(workspace.plan, each)
    ]
    return page(
        request,
        "series.html",
        caller,
        workspace,
        info=info._replace(title=curve.title),
        method=language.render(method_of(workspace.plan, name)),
        curve=curve,
        known_at=known_at,
        chart=line_figures([curve, *beside], language, height=300),
        recent=sorted(recent, key=lambda row: (-row.date.toordinal(), row.period))[:_RECENT_ROWS],
        revisions=[(at, row) for at, row in prices.versions(database, name) if row.write_id <= seen],
        form={"span": span, "unit": unit, "period": period, "as_of": as_of, "compare": compared},
        averages=_recent_averages(workspace, selection._replace(unit=unit), as_of),
        spans=_SPAN_NAMES,
        periods=sorted({row.period for row in recent} - {""}) if not calculator.single_period else [],
        comparable=choices_by_section(workspace.plan, comparable, language),
    )
