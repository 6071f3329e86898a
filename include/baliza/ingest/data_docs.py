"""Keeps the Data Docs pages in step with the stored gate results."""

from baliza.errors import CatalogError, NotFoundError
from baliza.ingest.quarantine import quarantined
from baliza.messages import message
from baliza.publish.language import Language
from baliza.quality import result_page
from baliza.store import journal, tables
from baliza.store.journal import GateRecord
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace

_IN_INDEX = 500
_AT_ONCE = 3  # pages are slow to render, so the rest wait until someone asks for them


def _languages(workspace: Workspace) -> list[Language]:
    """Returns the languages of a page, with BALIZA_LANGUAGE first. A page is made even while the catalog is wrong."""
    try:
        plan = workspace.plan
    except CatalogError:
        plan = None
    return [Language(code, plan) for code in dict.fromkeys((workspace.settings.language, *LANGUAGES))]


def page(workspace: Workspace, gate_id: int) -> bytes:
    """Returns a gate result's page, first rendering and storing it if needed."""
    folder = workspace.archive.folder
    name = result_page.page_name(gate_id)
    if not folder.exists(name) or not result_page.is_current(folder.read(name)):
        record = journal.gate(workspace.database, gate_id)
        if not record.result.row_count:
            raise NotFoundError(
                message(
                    "gate-has-no-page", "gate {gate} had no rows to check, so it has no Data Docs page", gate=gate_id
                )
            )
        validation = journal.validation_of(workspace.database, gate_id)
        folder.write(name, result_page.render(record, validation, _languages(workspace)))
    return folder.read(name)


def _listed(workspace: Workspace) -> list[GateRecord]:
    """Returns the results that the index is for: those in quarantine, however old, and then the newest."""
    waiting = [record for record in quarantined(workspace) if record.result.row_count]
    newest = journal.gates_where(workspace.database, tables.gate_result.c.row_count > 0, limit=_IN_INDEX)
    return list({record.id: record for record in (*waiting, *newest)}.values())


def build(workspace: Workspace, most: int | None = _AT_ONCE) -> str:
    """Renders up to `most` results that have no page, those with findings first. Returns the index's address."""
    folder = workspace.archive.folder
    records = _listed(workspace)
    have = set(folder.files("data-docs"))
    lacking = sorted(
        (each for each in records if f"{each.id}.html" not in have), key=lambda each: not each.result.findings
    )
    for record in lacking[:most]:
        workspace.progress(message("progress-rendering-gate", "Rendering gate {gate}", gate=record.id))
        page(workspace, record.id)
        have.add(f"{record.id}.html")
    if lacking or "index.html" not in have:
        rendered = [each for each in records if f"{each.id}.html" in have]
        folder.write("data-docs/index.html", result_page.render_index(rendered, workspace.language))
    return f"{folder.url}/data-docs/index.html"
