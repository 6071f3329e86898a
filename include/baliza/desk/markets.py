"""The pages that any reader sees: today, a series, why a price, gas buyers and the calendar."""

import mimetypes
from calendar import Calendar
from datetime import date, timedelta
from fnmatch import fnmatchcase
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response

from baliza.arguments import as_date, as_moment, as_number
from baliza.calendars.days import add_months
from baliza.catalog.entries import in_language
from baliza.desk.access import Desk, Reader
from baliza.desk.pages import page
from baliza.editing.acts import CATEGORIES
from baliza.errors import BalizaError, NotFoundError
from baliza.ingest.kinds import KINDS
from baliza.ingest.quarantine import quarantined
from baliza.names import slug
from baliza.operations import watch
from baliza.publish import editions
from baliza.publish.board import board
from baliza.publish.charts import COLOURS, chart, curve_of
from baliza.publish.dictionary import describe
from baliza.publish.language import Language
from baliza.queries import outside_check
from baliza.queries.explain import Explained, explain
from baliza.queries.what_if import what_if
from baliza.runs.outputs import series_dictionary, write_day
from baliza.store import prices
from baliza.store.prices import Selection
from baliza.workspace import Workspace

router = APIRouter()
_ENGLISH = Language("en")
_SPANS = {"1m": 31, "3m": 92, "1y": 366, "5y": 1827, "all": 40_000}
_WHAT_IF_INPUTS = ("crude.dated-brent", "gas.henry-hub", "lng.des-brazil", "fx.usd-brl")
_CALENDAR_NAMES = {
    "daily": "Brazil daily", "us-daily": "US daily", "weekly": "Weekly", "fortnightly": "Two-weekly",
    "freight": "Road freight", "month-end": "Month-end", "retail": "Retail tariffs", "gas-report": "Gas report",
    "us-weekly": "Latin report",
}  # fmt: skip


def _day_of(desk: Workspace, report: str, day: date) -> date:
    return desk.catalog.schedules[desk.catalog.report(report).schedule].on_or_before(day)


def _files(desk: Workspace, report: str, day: date) -> list[str]:
    due = editions.editions_on(desk.catalog, report, day)
    return [*(edition.file_name(code) for edition in due for code in edition.languages), "prices.xlsx", "prices.csv"]


@router.get("/")
def today(request: Request, desk: Desk, caller: Reader, report: str = "", day: str = "") -> Response:
    asked, reports = as_date(day) if day else desk.today, desk.catalog.enabled_reports
    report, stopped = report or next(iter(reports), "gas-power"), quarantined(desk)
    states = [watch.report_state(desk, name, _day_of(desk, name, asked), stopped) for name in reports]
    own_day = _day_of(desk, report, asked)
    # Until the day's prices are out, the last ones are more use than an empty page.
    shown = own_day if day else _day_of(desk, report, prices.last_day(desk.database, report, own_day) or own_day)
    return page(
        request,
        "today.html",
        caller,
        desk,
        day=asked,
        picked=day,
        report=report,
        titles={name: in_language(entry.title) for name, entry in desk.catalog.data.reports.items()},
        states=states,
        shown=shown,
        sections=board(desk.database, desk.plan, report, [shown]),
        gaps=next((state.gaps for state in states if state.report == report), []),
        files=_files(desk, report, shown),
    )


@router.get("/series")
def series_list(request: Request, desk: Desk, caller: Reader, q: str = "") -> Response:
    words = slug(q[:200]).split("-")
    found = [
        info for info in series_dictionary(desk) if all(word in slug(f"{info.series} {info.title}") for word in words)
    ]
    return page(request, "series_list.html", caller, desk, q=q, found=found)


def _has_unit(desk: Workspace, series: str, unit: str) -> bool:
    return any(shape.unit == unit for each in desk.plan.calculators_of(series) for shape in each.shapes_of(series))


@router.get("/series/{name}")
def one_series(
    request: Request,
    desk: Desk,
    caller: Reader,
    name: str,
    span: str = "3m",
    unit: str = "",
    period: str = "",
    as_of: str = "",
    compare: Annotated[list[str] | None, Query()] = None,
) -> Response:
    source, database = desk.plan.lead_calculator(name), desk.database
    seen = database.latest_write(as_moment(as_of) if as_of else None)
    last = prices.last_day_of(database, name, seen) or desk.today
    selection = Selection(name, last - timedelta(days=_SPANS.get(span, _SPANS["3m"])), last, seen)
    info = describe(desk.plan, name)
    assert info
    unit = unit if unit in info.unit.split() else source.shapes[0].unit
    others = [other for other in dict.fromkeys(compare or ()) if other and other != name][: len(COLOURS) - 1]
    if strangers := [other for other in others if not _has_unit(desk, other, unit)]:
        raise BalizaError(f"{strangers[0]} is not a series in {unit}, so it cannot share this chart")
    curves = [
        curve_of(database, desk.plan, selection._replace(pattern=each), unit, period or None if each == name else None)
        for each in (name, *others)
    ]
    recent = list(
        prices.latest(
            database, selection._replace(first=curves[0].points[-20:][0].day if curves[0].points else last, unit=unit)
        )
    )
    return page(
        request,
        "series.html",
        caller,
        desk,
        info=info,
        curve=curves[0],
        drawn=chart(curves, _ENGLISH),
        recent=sorted(recent, key=lambda row: (-row.date.toordinal(), row.period))[:60],
        revisions=[(at, row) for at, row in prices.versions(database, name) if row.write_id <= seen],
        form={"span": span, "unit": unit, "period": period, "as_of": as_of, "compare": others},
        spans=_SPANS,
        periods=sorted({row.period for row in recent} - {""}) if not source.single_period else [],
        comparable=[each for each in desk.plan.series_names if _has_unit(desk, each, unit)],
    )


@router.get("/why/{name}/{day}")
def why(request: Request, desk: Desk, caller: Reader, name: str, day: str, as_of: str = "") -> Response:
    seen, moment = desk.database.latest_write(), as_moment(as_of) if as_of else None
    found = explain(desk, name, as_date(day), moment, deep=False, confidential=caller.is_editor)
    source = desk.plan.lead_calculator(name)
    correctable: dict[str, list[Explained]] = {}
    for price in found.prices if caller.is_editor and not as_of else ():
        if price.unit == source.shapes[0].unit and price.field not in ("delta", "mtd"):
            correctable.setdefault(price.period, []).append(price)
    versions = prices.versions(desk.database, name, found.day)
    values: dict[str, Any] = {
        "correctable": correctable,
        "causes": CATEGORIES,
        "seen": seen,
        "as_of": as_of,
        "assessed": source.assessed,
    }
    return page(
        request,
        "why.html",
        caller,
        desk,
        found=found,
        versions=versions if any(row.status != "new" for _, row in versions) else [],
        **values,
    )


def _download(content: bytes, name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})


@router.get("/files/{file_id}")
def raw_file(desk: Desk, caller: Reader, file_id: Annotated[int, Path(ge=1, lt=2**31)]) -> Response:
    file = desk.archive.file(file_id)
    if KINDS[file.kind].is_desk_table and not caller.is_editor:
        raise HTTPException(403, "The desk's own files are for editors.")
    return _download(desk.archive.content(file), file.name)


@router.get("/reports/{report}/{day}/{name}")
def publication(desk: Desk, report: str, day: str, name: str) -> Response:
    dated = as_date(day)
    if name not in _files(desk, report, dated) or dated > desk.today:
        raise NotFoundError(f"{report} has no file {name} on {dated}")
    path = f"{report}/{dated}/{name}"
    if not desk.output.exists(path):
        write_day(desk, report, dated)
    content = desk.output.read(path)
    return (
        Response(content, media_type=mimetypes.guess_type(name)[0])
        if name.endswith(".html")
        else _download(content, f"{report}-{dated}-{name}")
    )


@router.get("/gas")
def gas_buyers(request: Request, desk: Desk, caller: Reader) -> Response:
    day = _day_of(desk, "gas-power", prices.last_day(desk.database, "gas-power") or desk.today)
    rows = {row.series: row for section in board(desk.database, desk.plan, "gas-power", [day]) for row in section.rows}
    names = dict.fromkeys(
        name.split(".", 2)[2]
        for name in rows
        if fnmatchcase(name, "gas.billed.*") or fnmatchcase(name, "gas.next-reset.*")
    )
    typed = {name: request.query_params.get(name, "").strip() for name in _WHAT_IF_INPUTS}
    values = {name: as_number(text) for name, text in typed.items() if text}
    curves = [
        curve_of(desk.database, desk.plan, Selection(f"gas.{each}.brazil", day - timedelta(days=366), day))
        for each in ("billed", "next-reset", "network")
    ]
    return page(
        request,
        "gas.html",
        caller,
        desk,
        day=day,
        bills=[(rows.get(f"gas.billed.{name}"), rows.get(f"gas.next-reset.{name}")) for name in names],
        drawn=chart(curves, _ENGLISH, 240),
        inputs=[(name, desk.catalog.data.inputs[name], rows.get(name), text) for name, text in typed.items()],
        scenario=what_if(desk, day, values) if values else None,
        outside=outside_check.compare(desk, add_months(day, -5), day),
        caveat=outside_check.CAVEAT,
        english=in_language,
    )


@router.get("/calendar")
def publication_calendar(request: Request, desk: Desk, caller: Reader, month: str = "") -> Response:
    first = as_date(f"{month}-01") if month else desk.today.replace(day=1)
    schedules = desk.catalog.schedules
    weeks = [
        [
            (
                day,
                [label for name, label in _CALENDAR_NAMES.items() if name in schedules and schedules[name].is_due(day)],
            )
            for day in week[:5]
        ]
        for week in Calendar().monthdatescalendar(first.year, first.month)
        if any(day.month == first.month for day in week[:5])
    ]
    reports = [(in_language(entry.title), entry) for entry in desk.catalog.data.reports.values() if entry.enabled]
    return page(
        request,
        "calendar.html",
        caller,
        desk,
        first=first,
        weeks=weeks,
        today=desk.today,
        reports=reports,
        before=add_months(first, -1),
        after=add_months(first, 1),
    )
