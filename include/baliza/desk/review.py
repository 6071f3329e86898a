"""The editors' overview: what is held or waits for sign-off, and uploads."""

from pathlib import PurePosixPath

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from baliza.desk.access import Caller, Editor, Form, OpenWorkspace
from baliza.desk.pages import page
from baliza.errors import BalizaError
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import Loaded, load_bytes
from baliza.ingest.templates import template_of
from baliza.intake.grids import MAX_BYTES, check_size
from baliza.queries.audit import audit_trail
from baliza.runs.restate import restate_after_load
from baliza.store import prices
from baliza.workspace import Workspace

router = APIRouter(prefix="/review")
_PENDING_SHOWN = 200


def _overview(request: Request, workspace: Workspace, caller: Caller, loaded: Loaded | None = None) -> Response:
    seen = workspace.database.latest_write()
    states = prices.pending(workspace.database)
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
        workspace,
        status=400 if loaded and loaded.stopped else 200,
        seen=seen,
        pending=[(state, workspace.plan.lead_calculator(state.series).title_of(state.series)) for state in shown],
        more=len(states) - len(shown),
        held=list(reversed(held.values())),
        loaded=loaded,
        kinds=[kind for kind in KINDS.values() if kind.is_desk_table],
        markets=[name for name in workspace.plan.series_names if workspace.plan.calculators_of(name)[0].assessed],
        today=workspace.today,
        audit=audit_trail(workspace, 12),
    )


@router.get("")
def overview(request: Request, workspace: OpenWorkspace, caller: Editor) -> Response:
    return _overview(request, workspace, caller)


@router.get("/template")
def template(workspace: OpenWorkspace, caller: Editor, kind: str = "deals") -> Response:
    content = template_of(workspace.catalog, kind)
    return Response(
        content,
        media_type="application/octet-stream",
        headers={"Content-Disposition": f'attachment; filename="{kind}.xlsx"'},
    )


@router.post("/upload")
def upload(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    file = posted.form.get("file")
    kind = posted.text("kind")
    if not isinstance(file, UploadFile) or not file.filename:
        raise BalizaError("choose a file to upload")
    content = file.file.read(MAX_BYTES + 1)
    check_size(len(content))
    name = "".join(filter(str.isprintable, PurePosixPath(file.filename.replace("\\", "/")).name))[:200]
    loaded = load_bytes(workspace, kind, name, content, origin="uploaded on the desk", author=posted.caller.name)
    restate_after_load(workspace, kind)
    return _overview(request, workspace, posted.caller, loaded)
