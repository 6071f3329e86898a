"""The page on which an editor issues and revokes API keys."""

from fastapi import APIRouter, Request, Response

from baliza.desk.web.access import Caller, Editor, OpenWorkspace
from baliza.desk.web.forms import Form
from baliza.desk.web.pages import page, see_other
from baliza.editing import keys
from baliza.workspace import Workspace

router = APIRouter(prefix="/review/keys")


def _keys_page(request: Request, workspace: Workspace, caller: Caller, secret: str = "") -> Response:
    return page(
        request,
        "keys.html",
        caller,
        workspace,
        keys=keys.listed(workspace.database),
        secret=secret,
        seen=workspace.database.latest_write(),
        longest=keys.LONGEST_NAME,
    )


@router.get("")
def listing(request: Request, workspace: OpenWorkspace, caller: Editor) -> Response:
    return _keys_page(request, workspace, caller)


@router.post("")
def issue(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    """Issues a key and shows its secret in the reply. A redirect would put the secret in an address or a cookie."""
    secret = keys.issue(workspace.database, posted.text("name"), posted.signature)
    return _keys_page(request, workspace, posted.caller, secret)


@router.post("/revoke")
def revoke(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    keys.revoke(workspace.database, posted.text("name"), posted.signature)
    return see_other(request, "/review/keys")
