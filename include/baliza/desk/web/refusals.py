"""Answers a refused form with its own page again: fresh from the store, with what was typed, and with the cause."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote, urlencode

from bs4 import BeautifulSoup, Tag
from fastapi import Depends, Request, Response
from starlette.types import Receive, Scope, Send

from baliza.desk.web.forms import Posted
from baliza.messages import Text

_FILLED_IN = "textarea[name], select[name], input[name]:not([type=hidden], [type=file], [type=checkbox])"  # not shown
_FREE_TEXTS = ("reason", "note", "portuguese", "english")


class Refused(NamedTuple):
    reason: Text  # empty if the editor only went back
    status: int
    address: str  # of the form's page, on the desk
    form: str  # its id, or "" for a form that only asks
    typed: Mapping[str, Sequence[str]]


def refused_post(posted: Posted, reason: Text, status: int) -> Refused:
    """Keeps only what the editor changed. A field left alone shows a colleague's newer value, and cannot undo it."""
    typed = {name: posted.texts(name) for name in posted.form if posted.is_changed(name)}
    return Refused(reason, status, address=posted.back, form=posted.text("form"), typed=typed)


def form_on(path: str = "") -> Any:
    """Marks a page that a form asks for. The form is on `path`, or else on the same page."""

    def mark(request: Request) -> None:
        request.state.form_page = path or request.url.path.removeprefix(request.scope.get("root_path", ""))

    return Depends(mark)


def refusal_of(request: Request, reason: Text, status: int) -> Refused | None:
    """Returns the refusal of the form that made this request, if one did."""
    if refused_in(request):
        return None  # the form's own page has failed too
    posted: Posted | None = getattr(request.state, "posted", None)
    if posted and posted.back:
        return refused_post(posted, reason, status)
    asked = request.query_params
    if status == 400 and asked and (address := getattr(request.state, "form_page", "")):
        return Refused(reason, status, address, form="", typed={name: asked.getlist(name) for name in asked})
    return None


def refused_in(request: Request) -> Refused | None:
    return getattr(request.state, "refused", None)


class FormAgain(Response):
    """Serves the form's page in place of a reply, as if the same caller had asked for it."""

    def __init__(self, request: Request, refused: Refused) -> None:
        super().__init__()
        path, _, query = refused.address.partition("?")
        self._app = request.app
        self._scope = {
            **request.scope,
            "method": "GET",
            "path": request.scope.get("root_path", "") + unquote(path),
            "query_string": query.encode(),
            "state": {**request.scope["state"], "refused": refused},
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app(self._scope, receive, send)


def _value_of(control: Tag) -> str:
    if control.name == "textarea":
        return control.get_text()
    if control.name == "select":
        control = control.select_one("option[selected]") or control.select("option")[0]
    return str(control.get("value", ""))


def values_shown(fields: str) -> str:
    """Encodes what a form's fields hold as the page is made, so that `Posted.is_changed` can tell what was typed."""
    controls = BeautifulSoup(fields, "html.parser").select(_FILLED_IN)
    return urlencode({str(control["name"]): _value_of(control) for control in controls})


def _mark(control: Tag, attribute: str, is_on: bool) -> None:
    if is_on:
        control[attribute] = ""
    else:
        del control[attribute]


def _fill(form: Tag, typed: Mapping[str, Sequence[str]]) -> None:
    for box in form.select("input[type=checkbox][name]"):
        _mark(box, "checked", box.get("value", "on") in typed.get(str(box["name"]), ()))
    for control in form.select(_FILLED_IN):
        values = typed.get(str(control["name"]))
        if not values:
            continue
        if control.name == "select":
            for option in control.select("option"):
                _mark(option, "selected", option.get("value") == values[0])
        elif control.name == "textarea":
            control.string = values[0]
        else:
            control["value"] = values[0]


def free_texts(refused: Refused) -> list[str]:
    """The editor's own words, which are shown if their form is gone."""
    return [text for name in _FREE_TEXTS for text in refused.typed.get(name, ()) if text.strip()]


def filled_in(page: str, refused: Refused) -> str:
    """Puts the typed values back in their form, and moves the cause there from the top of the page."""
    document = BeautifulSoup(page, "html.parser")
    if not refused.form:
        for asking in document.select("form:not([method=post])"):
            _fill(asking, refused.typed)
    elif form := document.find("form", id=refused.form):
        _fill(form, refused.typed)
        for lost in document.select(".typed"):
            lost.decompose()
        if cause := document.find(id="refusal"):
            form.insert_before(cause)
    return str(document)
