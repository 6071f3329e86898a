"""The desk's own files: uploading one, its receipt, and taking it back."""

from functools import partial
from pathlib import PurePosixPath
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Query, Request, Response
from starlette.datastructures import UploadFile

from baliza.desk.editor.acting import carry_out, finished, without_unticked_cookie
from baliza.desk.editor.review import stopped_files
from baliza.desk.web.access import Caller, Editor, OpenWorkspace
from baliza.desk.web.forms import Form, Posted
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.moves import MovedPrices
from baliza.desk.web.pages import download, page, went_out
from baliza.editing import file_acts
from baliza.errors import BalizaError
from baliza.ingest import receipts
from baliza.ingest.loading import UPLOADED, load_bytes
from baliza.ingest.receipts import Loaded
from baliza.ingest.templates import template_of
from baliza.intake.files.open_file import MAX_BYTES, check_size
from baliza.kinds import DESK_TABLES, KINDS, SOURCES
from baliza.messages import message
from baliza.names import slug
from baliza.runs.restate import restate_after_load
from baliza.store import journal, tables
from baliza.store.archive import RawFile, digest_of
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
    published: MovedPrices | None = None,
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
        went_out=published,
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


def _uploaded(workspace: Workspace, posted: Posted) -> tuple[str, bytes]:
    """Returns the name and bytes of a form's file. A confirmation cannot send a file again, so it gives its hash."""
    file = posted.form.get("file")
    if posted.text("archived"):
        name = posted.text("name")
        content = workspace.archive.bytes_called(posted.text("archived"))
    elif isinstance(file, UploadFile) and file.filename:
        name = file.filename
        content = file.file.read(MAX_BYTES + 1)
        check_size(len(content))
    else:
        raise BalizaError(message("upload-has-no-file", "choose a file to upload"))
    printable = "".join(filter(str.isprintable, PurePosixPath(name.replace("\\", "/")).name))
    return printable[:_LONGEST_NAME], content


@router.post("/upload")
def upload(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    name, content = _uploaded(workspace, posted)
    options = _UploadOptions(
        kind=posted.text("kind"),
        dates=posted.text("dates"),
        profile=posted.text("profile"),
        series=posted.text("series"),
    )
    load = partial(
        load_bytes,
        kind=options.kind,
        name=name,
        content=content,
        origin=UPLOADED,
        author=posted.caller.name,
        date_order=options.dates,
        profile=options.profile,
        series=options.series,
    )
    if posted.text("dry_run"):
        return _files_page(request, workspace, posted.caller, options, loaded=load(workspace, dry_run=True))

    def load_and_restate(inside: Workspace) -> Loaded:
        loaded = load(inside)
        restate_after_load(inside, options.kind)
        return loaded

    loaded, rows = carry_out(
        request,
        workspace,
        posted,
        load_and_restate,
        asked=message("asked-to-upload", "Upload {name}", name=name),
        also_carried={"archived": digest_of(content), "name": name},
    )
    published = went_out(workspace, rows)
    return without_unticked_cookie(
        _files_page(request, workspace, posted.caller, options, loaded=loaded, published=published)
    )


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
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: file_acts.withdraw(inside, file.sha256, posted.signature),
        asked=message("asked-to-withdraw-file", "Withdraw {name}", name=file.name),
    )
    if any(each.without_file != each.published for each in carried_out.result.assessments):
        return finished(request, "/review", "withdrawn-with-fallout", carried_out)
    return finished(request, f"/review/file?number={file.id}", "withdrawn", carried_out)
