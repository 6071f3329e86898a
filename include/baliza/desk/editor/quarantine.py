"""The forms that release or discard a batch in quarantine. They are on the Data quality page."""

from fastapi import APIRouter, Request, Response

from baliza.desk.editor.acting import carry_out, finished
from baliza.desk.web.access import OpenWorkspace
from baliza.desk.web.forms import Form
from baliza.editing import file_acts
from baliza.messages import message

router = APIRouter(prefix="/quality")


@router.post("/release")
def release(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    gate = posted.whole_number("gate")
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: file_acts.release(inside, gate, posted.signature),
        asked=message("asked-to-release", "Release the batch at gate {gate}", gate=gate),
    )
    return finished(request, "/quality", "released", carried_out)


@router.post("/discard")
def discard(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    gate = posted.whole_number("gate")
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: file_acts.discard(inside, gate, posted.signature),
        asked=message("asked-to-discard", "Discard the file at gate {gate}", gate=gate),
    )
    return finished(request, "/quality", "discarded", carried_out)
