"""The desk's own files: uploading one, its receipt, and taking it back."""

from pathlib import PurePosixPath
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Query, Request, Response
from starlette.datastructures import UploadFile

from baliza.desk.editor.review import stopped_files
from baliza.desk.web.access import Caller, Editor, Form, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import download, page, see_other
from baliza.editing import file_acts
from baliza.errors import BalizaError
from baliza.ingest import receipts
from baliza.ingest.loading import load_bytes
from baliza.ingest.receipts import Loaded
from baliza.ingest.templates import template_of
from baliza.intake.files.open_file import MAX_BYTES, check_size
from baliza.kinds import DESK_TABLES, KINDS, SOURCES
from baliza.messages import marked, message
from baliza.names import slug
from baliza.runs.restate import restate_after_load
from baliza.store import journal, tables
from baliza.store.archive import RawFile
from baliza.workspace import Workspace

router = APIRouter(prefix="/review")
_FILES_SHOWN = 40
_LONGEST_NAME = 200


class _UploadOptions(NamedTuple):
    """The upload form's choices, which are kept for the next try."""

    kind: str = "deals"
    dates: str = ""
    profile: str = ""
    series: str = ""


class _ListedFile(NamedTuple):
    file: RawFile
    state: str  # stored, quarantined, withdrawn or unused


def _listed(workspace: Workspace, files: list[RawFile]) -> list[_ListedFile]:
    quarantined = {file.id for file in stopped_files(workspace).values()}

    def state_of(file: RawFile) -> str:
        if file.id in quarantined:
            return "quarantined"
        if workspace.archive.is_withdrawn(file):
            return "withdrawn"
        return "stored" if workspace.archive.is_loaded(file) else "unused"

    return [_ListedFile(file, state_of(file)) for file in files]


def _newest(workspace: Workspace, words: str) -> list[RawFile]:
    """Lists the newest of the desk's own files. A search also covers the publishers' files."""
    if words:
        files = [file for file in workspace.archive.all_files() if slug(words) in slug(f"{file.kind} {file.name}")]
    else:
        files = workspace.archive.where(tables.raw_file.c.kind.in_(list(DESK_TABLES)))
    return list(reversed(files[-_FILES_SHOWN:]))


def _files_page(
    request: Request,
    workspace: Workspace,
    caller: Caller,
    options: _UploadOptions,
    *,
    words: str = "",
    loaded: Loaded | None = None,
) -> Response:
    return page(
        request,
        "files.html",
        caller,
        workspace,
        status=400 if loaded and loaded.stopped else 200,
        seen=workspace.database.latest_write(),
        desk_tables=DESK_TABLES.values(),
        sources=SOURCES.values(),
        titles={name: kind.title for name, kind in KINDS.items()},
        profiles=sorted(workspace.catalog.data.profiles),
        options=options,
        loaded=loaded,
        words=words,
        files=_listed(workspace, _newest(workspace, words)),
    )


@router.get("/files")
def files_page(
    request: Request,
    workspace: OpenWorkspace,
    caller: Editor,
    q: Annotated[str, Query(max_length=200)] = "",
    kind: str = "deals",
) -> Response:
    return _files_page(request, workspace, caller, _UploadOptions(kind=kind), words=q)


@router.get("/template")
def template(workspace: OpenWorkspace, caller: Editor, language: InLanguage, kind: str = "deals") -> Response:
    return download(template_of(workspace.catalog, kind, language), f"{kind}.xlsx")


@router.post("/upload")
def upload(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    file = posted.form.get("file")
    if not isinstance(file, UploadFile) or not file.filename:
        raise BalizaError(message("upload-has-no-file", "choose a file to upload"))
    content = file.file.read(MAX_BYTES + 1)
    check_size(len(content))
    name = "".join(filter(str.isprintable, PurePosixPath(file.filename.replace("\\", "/")).name))[:_LONGEST_NAME]
    options = _UploadOptions(
        kind=posted.text("kind"),
        dates=posted.text("dates"),
        profile=posted.text("profile"),
        series=posted.text("series"),
    )
    dry_run = bool(posted.text("dry_run"))
    loaded = load_bytes(
        workspace,
        options.kind,
        name,
        content,
        origin=marked("uploaded on the desk"),
        author=posted.caller.name,
        date_order=options.dates,
        profile=options.profile,
        series=options.series,
        dry_run=dry_run,
    )
    if not dry_run:
        restate_after_load(workspace, options.kind)
    return _files_page(request, workspace, posted.caller, options, loaded=loaded)


@router.get("/file")
def file_page(
    request: Request, workspace: OpenWorkspace, caller: Editor, number: Annotated[int, Query(ge=1, lt=2**31)]
) -> Response:
    seen = workspace.database.latest_write()
    (listed,) = _listed(workspace, [workspace.archive.file(number)])
    gates = journal.gates_where(workspace.database, tables.gate_result.c.file_id == number, limit=1)
    gate = gates[0] if gates else None
    return page(
        request,
        "file.html",
        caller,
        workspace,
        seen=seen,
        file=listed.file,
        state=listed.state,
        kind=KINDS.get(listed.file.kind),
        gate=gate,
        receipt=receipts.of_gate(workspace, gate.id) if gate else None,
    )


@router.post("/withdraw")
def withdraw(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    file = workspace.archive.file(posted.whole_number("number"))
    withdrawn = file_acts.withdraw(workspace, file.sha256, posted.signature)
    if any(each.without_file != each.published for each in withdrawn.assessments):
        return see_other(request, "/review", done="withdrawn-with-fallout")
    return see_other(request, "/review/file", number=str(file.id), done="withdrawn")
