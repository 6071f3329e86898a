"""The one way that a form's act is carried out: what it would publish is named first, and what it published after."""

import hashlib
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response

from baliza.desk.web.forms import Form, Posted
from baliza.desk.web.languages import language_of
from baliza.desk.web.moves import by_price
from baliza.desk.web.pages import page, see_other, with_notes
from baliza.desk.web.refusals import FormAgain, refused_post
from baliza.editing import acts, effects
from baliza.editing.effects import CarriedOut, Consent, NeedsConsentError, PriceKey, fingerprint_of
from baliza.messages import Text, message
from baliza.pricing.assessment.holds import is_set_aside
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import PriceAct
from baliza.runs.owed_files import after_storing
from baliza.runs.restate import restate
from baliza.store import prices
from baliza.workspace import Workspace

T = TypeVar("T")
router = APIRouter(prefix="/review")
_UNTICKED_COOKIE = "baliza_unticked"  # written by unticked.js
_CONSENT = "consent"  # the field with the fingerprint of the moves that the form's page named
_STORED = message("act-is-stored", "What you did is stored.")


class ConfirmFirstError(Exception):
    """Ends a request with the page that names what its act would publish."""

    def __init__(self, response: Response) -> None:
        self.response = response


def tick_name(state: Assessed) -> str:
    """A short name for a pending price, so that a cookie can hold a whole page of them."""
    return hashlib.sha256(PriceAct.key_of(*acts.key_of(state)).encode()).hexdigest()[:10]


def is_unticked(request: Request, state: Assessed) -> bool:
    """Whether the editor has unticked a price on Review. Their next act stores that."""
    return tick_name(state) in request.cookies.get(_UNTICKED_COOKIE, "").split(".")


def _to_set_aside(request: Request, workspace: Workspace, approved: Collection[PriceKey]) -> list[Assessed]:
    unticked = [state for state in prices.pending(workspace.database) if is_unticked(request, state)]
    return [state for state in unticked if not is_set_aside(state) and acts.key_of(state) not in approved]


def confirmation(
    request: Request,
    workspace: Workspace,
    posted: Posted,
    moves: Sequence[effects.Move],
    *,
    template: str = "confirm.html",
    also_carried: Mapping[str, str] | None = None,
    **values: Any,
) -> Response:
    """Names the moves, in a form that repeats the posted one with the editor's consent to them."""
    added = {**(also_carried or {}), _CONSENT: fingerprint_of(moves)}
    carried = [(name, text) for name in posted.form if name not in added for text in posted.texts(name)]
    return page(
        request,
        template,
        posted.caller,
        workspace,
        moved=by_price(workspace.plan, moves),
        carried=[*carried, *added.items()],
        reason=posted.text("reason"),
        **values,
    )


def carry_out(
    request: Request,
    workspace: Workspace,
    posted: Posted,
    act: Callable[[Workspace], T],
    *,
    asked: Text,
    approved: Collection[PriceKey] = (),
    also_carried: Mapping[str, str] | None = None,
) -> CarriedOut[T]:
    """Carries out an act, unless it would publish a price that its page did not name. `asked` says what the act is."""

    def whole_act(inside: Workspace) -> T:
        unticked = _to_set_aside(request, inside, approved)
        if not unticked:
            return act(inside)
        acts.set_aside(inside, unticked, posted.caller.name)
        result = act(inside)
        restate(inside, {state.day for state in unticked})  # a proposal, for one, restates nothing itself
        return result

    consent = Consent(posted.text(_CONSENT), approved) if _CONSENT in posted.form else None
    try:
        with after_storing(_STORED):
            return effects.carry_out(workspace, whole_act, consent)
    except NeedsConsentError as error:
        shown = confirmation(
            request, workspace, posted, error.moves, also_carried=also_carried, asked=asked, action=request.url.path
        )
        raise ConfirmFirstError(shown) from error


def without_unticked_cookie(response: Response) -> Response:
    """Has the browser forget its unticked prices, which the act has now set aside in the store."""
    response.delete_cookie(_UNTICKED_COOKIE)
    return response


def finished(
    request: Request, address: str, done: str, carried_out: CarriedOut[Any], notes: Sequence[Text] = ()
) -> Response:
    """Sends the editor on to a page of the desk, which says what was done and names the prices that went out."""
    rows = carried_out.rows
    told = {"done": done, "rows": f"{rows.after}-{rows.through}"} if rows.through > rows.after else {"done": done}
    response = see_other(request, address, **told)
    language = language_of(request)
    return without_unticked_cookie(with_notes(response, [language.render(note) for note in notes]))


@router.post("/back")
def go_back(request: Request, posted: Form) -> Response:
    """Leaves a confirmation for the form that led to it, as it was filled in."""
    if not posted.back:
        return see_other(request, "/review")
    return FormAgain(request, refused_post(posted, reason="", status=200))
