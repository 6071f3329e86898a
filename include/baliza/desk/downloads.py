"""Raw files from the archive, and a report's published files."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Response

from baliza.arguments import as_date
from baliza.desk.access import OpenWorkspace, Reader
from baliza.desk.pages import download
from baliza.desk.report_days import file_names
from baliza.errors import NotFoundError
from baliza.ingest.kinds import KINDS
from baliza.runs.outputs import write_day

router = APIRouter()


@router.get("/files/{file_id}")
def raw_file(workspace: OpenWorkspace, caller: Reader, file_id: Annotated[int, Path(ge=1, lt=2**31)]) -> Response:
    file = workspace.archive.file(file_id)
    if KINDS[file.kind].is_desk_table and not caller.is_editor:
        raise HTTPException(403, "The desk's own files are for editors.")
    return download(workspace.archive.content(file), file.name)


@router.get("/reports/{report}/{day}/{name}")
def publication(workspace: OpenWorkspace, report: str, day: str, name: str) -> Response:
    dated = as_date(day)
    if name not in file_names(workspace, report, dated) or dated > workspace.today:
        raise NotFoundError(f"{report} has no file {name} on {dated}")
    path = f"{report}/{dated}/{name}"
    if not workspace.output.exists(path):
        write_day(workspace, report, dated)
    content = workspace.output.read(path)
    if name.endswith(".html"):
        return Response(content, media_type="text/html")
    return download(content, f"{report}-{dated}-{name}")
