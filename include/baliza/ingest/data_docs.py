"""Keeps the Data Docs pages in step with the stored gate results."""

from baliza.errors import NotFoundError
from baliza.quality import result_page
from baliza.store import journal, tables
from baliza.workspace import Workspace

_IN_INDEX = 500
_AT_ONCE = 3  # pages are slow to render, so the rest wait until someone asks for them


def page(workspace: Workspace, gate_id: int) -> bytes:
    """Returns a gate result's page, first rendering and storing it if needed."""
    folder = workspace.archive.folder
    name = result_page.page_name(gate_id)
    if not folder.exists(name) or not result_page.is_current(folder.read(name)):
        record = journal.gate(workspace.database, gate_id)
        if not record.result.row_count:
            raise NotFoundError(f"gate {gate_id} had no rows to check, so it has no Data Docs page")
        folder.write(name, result_page.render(record, journal.validation_of(workspace.database, gate_id)))
    return folder.read(name)


def build(workspace: Workspace, most: int | None = _AT_ONCE) -> str:
    """Renders up to `most` results that have no page, those with findings first. Returns the index's address."""
    folder = workspace.archive.folder
    records = journal.gates_where(workspace.database, tables.gate_result.c.row_count > 0, limit=_IN_INDEX)
    have = set(folder.files("data-docs"))
    lacking = sorted(
        (each for each in records if f"{each.id}.html" not in have), key=lambda each: not each.result.findings
    )
    for record in lacking[:most]:
        workspace.progress(f"Rendering gate {record.id}")
        page(workspace, record.id)
        have.add(f"{record.id}.html")
    if lacking or "index.html" not in have:
        folder.write(
            "data-docs/index.html", result_page.render_index([each for each in records if f"{each.id}.html" in have])
        )
    return f"{folder.url}/data-docs/index.html"
