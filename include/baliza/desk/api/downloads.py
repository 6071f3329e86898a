"""Raw files from the archive, and a report's published files."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.pages import download, with_edition_links
from baliza.errors import NotFoundError
from baliza.kinds import KINDS
from baliza.messages import message, report_name
from baliza.publish.edition.schedule import editions_on
from baliza.runs.outputs import file_names, is_kept_out_of_files, write_day
from baliza.store import prices
from baliza.workspace import Workspace

router = APIRouter()


@router.get("/files/{file_id}")
def raw_file(workspace: OpenWorkspace, caller: Reader, file_id: Annotated[int, Path(ge=1, lt=2**31)]) -> Response:
    file = workspace.archive.file(file_id)
    if KINDS[file.kind].is_desk_table and not caller.is_editor:
        raise HTTPException(403, message("desk-files-for-editors", "The desk's own files are for editors."))
    terms = workspace.catalog.data.reference_sources.get(file.kind)
    if terms and terms.editors_only and not caller.is_editor:
        licence = message("licensed-files-for-editors", "This publisher's licence keeps its files to editors.")
        raise HTTPException(403, licence)
    return download(workspace.archive.content(file), file.name)


def _shows_too_much(workspace: Workspace, folder: str, name: str) -> bool:
    """Tells whether a written file holds a series that is now kept out of files, as one from an earlier release may."""
    kept_out = [each for each in prices.series_names(workspace.database) if is_kept_out_of_files(workspace, each)]
    # A workbook or a PDF is compressed, so the CSV files are searched as well.
    paths = [
        path
        for path in (f"{folder}/prices.csv", f"{folder}/weekly.csv", f"{folder}/{name}")
        if workspace.output.exists(path)
    ]
    contents = map(workspace.output.read, paths) if kept_out else ()
    return any(series.encode() in content for content in contents for series in kept_out)


@router.get("/reports/{report}/{day}/{name}")
def publication(request: Request, workspace: OpenWorkspace, report: str, day: str, name: str) -> Response:
    dated = as_date(day)
    if name not in file_names(workspace, report, dated) or dated > workspace.today:
        raise NotFoundError(
            message(
                "report-has-no-file",
                "{report} has no file {name} on {day}",
                report=report_name(report),
                name=name,
                day=dated,
            )
        )
    path = f"{report}/{dated}/{name}"
    if not workspace.output.exists(path) or _shows_too_much(workspace, f"{report}/{dated}", name):
        write_day(workspace, report, dated)
    content = workspace.output.read(path)
    for edition in editions_on(workspace.catalog, report, dated):
        for code in edition.languages:
            if name == edition.file_name(code):
                return with_edition_links(request, content, edition, code)
    response = download(content, f"{report}-{dated}-{name}")
    if name.endswith(".pdf"):  # still an attachment: the desk's content policy could stop a browser's own viewer
        response.headers["Content-Type"] = "application/pdf"
    return response
