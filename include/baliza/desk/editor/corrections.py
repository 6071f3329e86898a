"""Corrections and withdrawals of published prices: the preview, the act, and the second person."""

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.editor.acting import carry_out, confirmation, finished
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.forms import Form, Posted
from baliza.desk.web.pages import page, root_of, see_other
from baliza.editing.corrections import correcting, proposals
from baliza.editing.corrections.preview import doubts_about, moves_of
from baliza.editing.effects import Move, fingerprint_of
from baliza.errors import BalizaError
from baliza.messages import Text, message
from baliza.workspace import Workspace

router = APIRouter(prefix="/review")
_NOT_AS_PREVIEWED = message("asked-to-correct", "The correction now moves other prices than those that you saw")


def _asked(workspace: Workspace, posted: Posted) -> correcting.Request:
    series = posted.text("series")
    unit = workspace.plan.lead_calculator(series).shapes[0].unit
    how = posted.text("how") or "set"
    values = {}
    for name in posted.form:
        if how == "set" and name.startswith("set-") and posted.text(name):
            values[name.removeprefix("set-")] = posted.number(name, unit)
    if how == "set" and not values:
        raise BalizaError(message("correction-needs-a-value", "give the right value of at least one field"))
    return correcting.Request(
        series=series,
        day=as_date(posted.text("day")),
        category=posted.text("cause"),
        values=values,
        reassess=how == "reassess",
        exclude=posted.texts("exclude"),
        admit=posted.texts("admit"),
        withdraw=how == "withdraw",
        period=posted.text("period"),
        material=bool(posted.text("material")),
        override=bool(posted.text("override")),
    )


@router.post("/correct/preview")
def preview(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    """Shows what a correction would move. The page repeats the form, with the write that the editor first saw."""
    asked = _asked(workspace, posted)
    shown = correcting.preview(workspace, asked)
    correcting.check_unchanged(workspace, shown.fixes, posted.whole_number("seen"))
    return confirmation(
        request,
        workspace,
        posted,
        shown.moves,
        template="correction.html",
        action=f"{root_of(request)}/review/correct",
        asked=asked,
        preview=shown,
        rivals=proposals.rivals_of(workspace, proposals.prices_of(shown.fixes)),
        needs_second_person=workspace.needs_second_person,
    )


@router.post("/correct")
def correct(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    asked = _asked(workspace, posted)
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: correcting.make(inside, asked, posted.signature, confirm=bool(posted.text("confirm"))),
        asked=_NOT_AS_PREVIEWED,
    )
    if carried_out.result.proposal is not None:
        return finished(request, "/review", "proposed", carried_out)
    done = "retracted" if asked.withdraw else "corrected"
    return finished(request, f"/why/{asked.series}/{asked.day}", done, carried_out)


@router.get("/proposal")
def proposal_page(request: Request, workspace: OpenWorkspace, caller: Editor, number: int) -> Response:
    seen = workspace.database.latest_write()
    proposal = proposals.numbered(workspace, number)
    fixes = proposals.fixes_of(proposal)
    moves: list[Move] = []
    doubts: list[Text] = []
    refusal = proposals.why_lapsed(workspace, proposal)
    if not refusal:
        try:
            moves = moves_of(workspace, fixes)
            doubts = doubts_about(workspace, fixes, moves)
        except BalizaError as error:  # the proposal can still be declined
            refusal = error.reason
    rivals = proposals.rivals_of(workspace, proposals.prices_of(fixes))
    return page(
        request,
        "proposal.html",
        caller,
        workspace,
        seen=seen,
        proposal=proposal,
        cause=fixes[0].category,
        moves=moves,
        consent=fingerprint_of(moves),
        rivals=[each for each in rivals if each.write_id != number],
        doubts=doubts,
        refusal=refusal,
    )


@router.post("/proposal")
def decide(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    number = posted.whole_number("number")
    if posted.text("decision") == "second":
        carried_out = carry_out(
            request,
            workspace,
            posted,
            lambda inside: proposals.second(inside, number, posted.signature),
            asked=_NOT_AS_PREVIEWED,
        )
        return finished(request, "/review", "corrected", carried_out)
    if posted.text("decision") == "decline":
        proposals.decline(workspace, number, posted.signature)
        return see_other(request, "/review", done="declined")
    raise BalizaError(message("proposal-needs-a-decision", "choose to second or to decline"))
