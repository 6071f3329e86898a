"""Corrections and withdrawals of published prices: the preview, the act, and the second person."""

from collections.abc import Sequence
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import Editor, Form, OpenWorkspace, Posted
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page, see_other
from baliza.desk.web.titles import title_of
from baliza.editing.corrections import correcting, proposals
from baliza.editing.corrections.preview import Move, doubts_about, moves_of
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Text, message
from baliza.publish.language import Language
from baliza.workspace import Workspace

router = APIRouter(prefix="/review")
_MOVES_SHOWN = 300


class Moves(NamedTuple):
    """The first of the prices that would move, each with its title, and how many there are."""

    shown: list[tuple[str, Move]]
    total: int


def _titled(workspace: Workspace, moves: Sequence[Move], language: Language) -> Moves:
    shown = [(title_of(workspace.plan, move.series, language), move) for move in moves[:_MOVES_SHOWN]]
    return Moves(shown, total=len(moves))


def _asked(posted: Posted) -> correcting.Request:
    how = posted.text("how") or "set"
    values = {}
    for name in posted.form:
        if how == "set" and name.startswith("set-") and posted.text(name):
            values[name.removeprefix("set-")] = posted.number(name)
    if how == "set" and not values:
        raise BalizaError(message("correction-needs-a-value", "give the right value of at least one field"))
    return correcting.Request(
        series=posted.text("series"),
        day=as_date(posted.text("day")),
        category=posted.text("cause"),
        values=values,
        reassess=how == "reassess",
        withdraw=how == "withdraw",
        period=posted.text("period"),
        material=bool(posted.text("material")),
        override=bool(posted.text("override")),
    )


@router.post("/correct/preview")
def preview(request: Request, workspace: OpenWorkspace, posted: Form, language: InLanguage) -> Response:
    """Shows what a correction would move. The page repeats the form, with the write that the editor first saw."""
    asked = _asked(posted)
    shown = correcting.preview(workspace, asked)
    return page(
        request,
        "correction.html",
        posted.caller,
        workspace,
        asked=asked,
        title=title_of(workspace.plan, asked.series, language),
        reason=posted.text("reason"),
        moves=_titled(workspace, shown.moves, language),
        doubts=shown.doubts,
        carried={name: posted.text(name) for name in posted.form if name != "confirm"},
        needs_second_person=workspace.needs_second_person,
    )


@router.post("/correct")
def correct(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    asked = _asked(posted)
    made = correcting.make(workspace, asked, posted.signature, confirm=bool(posted.text("confirm")))
    if made.proposal is not None:
        return see_other(request, "/review", done="proposed")
    return see_other(request, f"/why/{asked.series}/{asked.day}", done="retracted" if asked.withdraw else "corrected")


@router.get("/proposal")
def proposal_page(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, number: int
) -> Response:
    seen = workspace.database.latest_write()
    proposal = next((each for each in proposals.open_proposals(workspace) if each.write_id == number), None)
    if proposal is None:
        raise NotFoundError(
            message(
                "proposal-page-not-open",
                "That proposal is no longer open: it was decided, or a later one took its place.",
            )
        )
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
    return page(
        request,
        "proposal.html",
        caller,
        workspace,
        seen=seen,
        proposal=proposal,
        cause=fixes[0].category,
        title=title_of(workspace.plan, proposal.series, language),
        moves=_titled(workspace, moves, language),
        doubts=doubts,
        refusal=refusal,
    )


@router.post("/proposal")
def decide(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    number = posted.whole_number("number")
    if posted.text("decision") == "second":
        proposals.second(workspace, number, posted.signature)
        return see_other(request, "/review", done="corrected")
    if posted.text("decision") == "decline":
        proposals.decline(workspace, number, posted.signature)
        return see_other(request, "/review", done="declined")
    raise BalizaError(message("proposal-needs-a-decision", "choose to second or to decline"))
