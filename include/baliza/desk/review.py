"""The editors' pages: upload, rule on reports, judge, approve and correct."""

from datetime import date
from pathlib import PurePosixPath
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from baliza.arguments import as_date, as_number
from baliza.desk.access import Caller, Desk, Editor, Form, Posted
from baliza.desk.pages import page, see_other
from baliza.editing import acts, previews
from baliza.errors import BalizaError
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import Loaded, load_bytes
from baliza.ingest.templates import template_of
from baliza.intake.grids import MAX_BYTES, check_size
from baliza.queries.audit import audit_trail
from baliza.records.submissions import Deal, FreightSubmission
from baliza.runs.restate import restate_after_load
from baliza.store import facts, prices
from baliza.workspace import Workspace

router = APIRouter(prefix="/review")
_PENDING_SHOWN = 200
_PREVIEWS = 40


def _overview(request: Request, desk: Workspace, caller: Caller, loaded: Loaded | None = None) -> Response:
    seen, states = desk.database.latest_write(), prices.pending(desk.database)
    shown = states[:_PENDING_SHOWN]
    held = {
        verdict.submission_id: (state, verdict)
        for state in reversed(shown)
        for verdict in state.verdicts
        if verdict.outcome == "held"
    }
    return page(
        request,
        "review.html",
        caller,
        desk,
        400 if loaded and loaded.stopped else 200,
        seen=seen,
        pending=[(state, desk.plan.lead_calculator(state.series).title_of(state.series)) for state in shown],
        more=len(states) - len(shown),
        held=list(reversed(held.values())),
        loaded=loaded,
        kinds=[kind for kind in KINDS.values() if kind.is_desk_table],
        markets=[name for name in desk.plan.series_names if desk.plan.calculators_of(name)[0].assessed],
        today=desk.today,
        audit=audit_trail(desk, 12),
    )


@router.get("")
def overview(request: Request, desk: Desk, caller: Editor) -> Response:
    return _overview(request, desk, caller)


@router.get("/template")
def template(desk: Desk, caller: Editor, kind: str = "deals") -> Response:
    content = template_of(desk.catalog, kind)
    return Response(
        content,
        media_type="application/octet-stream",
        headers={"Content-Disposition": f'attachment; filename="{kind}.xlsx"'},
    )


@router.post("/upload")
def upload(request: Request, desk: Desk, posted: Form) -> Response:
    file, kind = posted.form.get("file"), posted.text("kind")
    if not isinstance(file, UploadFile) or not file.filename:
        raise BalizaError("choose a file to upload")
    content = file.file.read(MAX_BYTES + 1)
    check_size(len(content))
    name = "".join(filter(str.isprintable, PurePosixPath(file.filename.replace("\\", "/")).name))[:200]
    loaded = load_bytes(desk, kind, name, content, origin="uploaded on the desk", author=posted.caller.name)
    restate_after_load(desk, kind)
    return _overview(request, desk, posted.caller, loaded)


@router.get("/market")
def market(request: Request, desk: Desk, caller: Editor, series: str, day: str, period: str = "") -> Response:
    source, seen = desk.plan.lead_calculator(series), desk.database.latest_write()
    if not source.assessed:
        raise BalizaError(f"{series} is calculated, not assessed. Correct it from its own page.")
    dated = source.schedule.on_or_after(as_date(day))
    period, snapshot = period or source.periods(dated)[0], desk.snapshot(dated, dated, seen)
    state = snapshot.assessed(source.report, dated).get((series, period))
    is_stored = state is not None
    state = state or previews.provisional(desk, series, period, dated, snapshot)
    sort = Deal if series in desk.catalog.data.markets else FreightSubmission
    rows: list[tuple[Any, ...]] = []
    for verdict in state.verdicts:
        submission = facts.by_key(desk.database, sort, verdict.submission_id)
        can_preview = submission and state.state != "published" and len(rows) < _PREVIEWS
        after = (
            previews.if_ruled(desk, state, snapshot, submission, verdict.outcome != "used")
            if submission and can_preview
            else None
        )
        rows.append((verdict, submission, after))
    values: dict[str, Any] = {
        "state": state,
        "is_stored": is_stored,
        "rows": rows,
        "seen": seen,
        "periods": source.periods(dated),
    }
    return page(request, "market.html", caller, desk, title=source.title_of(series), **values)


def _back(request: Request, posted: Posted, done: str) -> Response:
    if posted.text("market"):
        return see_other(
            request,
            "/review/market",
            series=posted.text("market"),
            day=posted.text("day"),
            period=posted.text("period"),
            done=done,
        )
    return see_other(request, "/review", done=done)


@router.post("/rule")
def rule(request: Request, desk: Desk, posted: Form) -> Response:
    if posted.text("verdict") not in ("admit", "exclude"):
        raise BalizaError("choose to admit or to exclude")
    only_in = posted.text("market") * bool(posted.text("only_here"))
    sort = FreightSubmission if posted.text("type") == "freight" else Deal
    acts.rule(desk, posted.text("report"), posted.text("verdict") == "admit", posted.signature, only_in, sort)
    return _back(request, posted, "ruled")


@router.post("/judge")
def judge(request: Request, desk: Desk, posted: Form) -> Response:
    low, high = as_number(posted.text("low")), as_number(posted.text("high"))
    acts.judge(
        desk, posted.text("market"), as_date(posted.text("day")), low, high, posted.signature, posted.text("period")
    )
    return _back(request, posted, "judged")


@router.post("/approve")
def approve(request: Request, desk: Desk, posted: Form) -> Response:
    seen: dict[tuple[str, str, date], str] = {}
    for choice in posted.form.getlist("price"):
        if not isinstance(choice, str) or choice.count("|") != 3:
            raise BalizaError("the form is damaged; reload the page")
        series, period, day, values = choice.split("|")
        seen[series, period, as_date(day)] = values
    acts.approve(desk, seen, posted.signature)
    return _back(request, posted, "approved")


@router.post("/correct")
def correct(request: Request, desk: Desk, posted: Form) -> Response:
    series, day = posted.text("series"), as_date(posted.text("day"))
    values = {
        name.removeprefix("set-"): as_number(posted.text(name))
        for name in posted.form
        if name.startswith("set-") and posted.text(name)
    }
    decisions = {name: bool(posted.text(name)) for name in ("material", "override")}
    acts.correct(
        desk,
        series,
        day,
        values,
        posted.text("cause"),
        posted.signature,
        period=posted.text("period"),
        unit="",
        **decisions,
    )
    return see_other(request, f"/why/{series}/{day}", done="corrected")
