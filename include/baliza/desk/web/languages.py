"""Picks a caller's language: the one chosen with the switch, else the browser's, else the desk's setting."""

import re
from typing import Annotated

from fastapi import Depends, Request, Response

from baliza.desk.web.access import TYPED_IN, OpenWorkspace
from baliza.errors import BalizaError
from baliza.pricing.plan import Plan
from baliza.publish.language import Language
from baliza.settings import Settings
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace

SWITCH = "lang"  # the query parameter
_COOKIE = "baliza_language"
_A_YEAR = 365 * 24 * 3600
_WISH = re.compile(r"\s*(?P<code>[a-z]+)[\w-]*\s*(;\s*q=(?P<weight>[01](\.\d{1,3})?))?\s*")


def _browsers_choice(accepted: str) -> str:
    """Returns `en` or `pt`, whichever an Accept-Language header prefers, or "" if it names neither."""
    weights: dict[str, float] = {}
    for part in accepted.lower().split(","):
        wish = _WISH.fullmatch(part)
        if wish and wish["code"] in LANGUAGES and float(wish["weight"] or 1) > 0:
            weights.setdefault(wish["code"], float(wish["weight"] or 1))
    return max(weights, key=lambda code: weights[code], default="")


def _code_of(request: Request) -> str:
    choices = (
        request.query_params.get(SWITCH),
        request.cookies.get(_COOKIE),
        _browsers_choice(request.headers.get("accept-language", "")),
    )
    for choice in choices:
        if choice and choice in LANGUAGES:
            return choice
    return Settings().language


def plan_for_titles(request: Request) -> Plan | None:
    """Returns the plan of the request's workspace, or None if it opened none or the catalog cannot be read."""
    workspace: Workspace | None = getattr(request.state, "workspace", None)
    try:
        return workspace.plan if workspace else None
    except BalizaError:
        return None


def language_of(request: Request) -> Language:
    """Returns the caller's language. It has the catalog's titles once the request has opened the workspace."""
    return Language(_code_of(request), plan_for_titles(request))


def has_fitting_pickers(request: Request) -> bool:
    """Tells whether the browser's date pickers suit the page. An English browser's put the month first."""
    return _code_of(request) == "en" or _browsers_choice(request.headers.get("accept-language", "")) == "pt"


def language_of_numbers(request: Request) -> Language:
    """Returns the language in which the address's numbers were typed, so that a shared link keeps its meaning."""
    code = request.query_params.get(TYPED_IN, "")
    return Language(code if code in LANGUAGES else "en")


def remember_switch(request: Request, response: Response) -> None:
    """Stores the language in a cookie, if this request chose one with the switch."""
    choice = request.query_params.get(SWITCH, "")
    if choice in LANGUAGES:
        response.set_cookie(_COOKIE, choice, max_age=_A_YEAR, httponly=True, samesite="lax")


def _language_with_titles(request: Request, workspace: OpenWorkspace) -> Language:
    return Language(_code_of(request), workspace.plan)


InLanguage = Annotated[Language, Depends(_language_with_titles)]
