"""The data quality page. Failing rows can hold unpublished prices, so only editors see past the summary."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from fastapi.responses import HTMLResponse

from baliza.desk.web.access import Editor, OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.ingest import data_docs, quarantine
from baliza.kinds import KINDS
from baliza.messages import Text, report_name
from baliza.operations import watch
from baliza.quality.result_page import in_language
from baliza.store import alerts, journal
from baliza.store.journal import GateRecord

router = APIRouter(prefix="/quality")


def _subject_of(record: GateRecord) -> Text:
    """A gate checks a kind of file, or a report's prices."""
    if record.file_id is None:
        return report_name(record.subject)
    return KINDS[record.subject].named if record.subject in KINDS else record.subject


@router.get("")
def overview(request: Request, workspace: OpenWorkspace, caller: Reader) -> Response:
    return page(
        request,
        "quality.html",
        caller,
        workspace,
        subject_of=_subject_of,
        seen=workspace.database.latest_write(),
        sources=watch.source_states(workspace),
        stopped=quarantine.quarantined(workspace),
        gates=journal.gates_where(workspace.database, limit=30) if caller.is_editor else [],
        alerts=alerts.recent(workspace.database, 20) if caller.is_editor else [],
    )


@router.get("/docs/{gate_id}")
def data_docs_page(
    workspace: OpenWorkspace, caller: Editor, language: InLanguage, gate_id: Annotated[int, Path(ge=1, lt=2**31)]
) -> Response:
    return HTMLResponse(in_language(data_docs.page(workspace, gate_id), language.code))
