"""Picks a caller's language: the one chosen with the switch, else the browser's, else the desk's setting."""

import re
from typing import Annotated

from fastapi import Depends, Request, Response

from baliza.publish.language import Language
from baliza.settings import Settings
from baliza.translation import LANGUAGES

SWITCH = "lang"  # the query parameter
TYPED_IN = "typed_in"  # the form field that names the form's language, since 3.150 is 3150 in Portuguese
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


def language_of(request: Request) -> Language:
    choices = (
        request.query_params.get(SWITCH),
        request.cookies.get(_COOKIE),
        _browsers_choice(request.headers.get("accept-language", "")),
    )
    for choice in choices:
        if choice and choice in LANGUAGES:
            return Language(choice)
    return Language(Settings().language)


def has_fitting_pickers(request: Request) -> bool:
    """Tells whether the browser's date pickers suit the page. An English browser's put the month first."""
    return language_of(request).code == "en" or _browsers_choice(request.headers.get("accept-language", "")) == "pt"


def language_of_numbers(request: Request) -> Language:
    """Returns the language in which the address's numbers were typed, so that a shared link keeps its meaning."""
    code = request.query_params.get(TYPED_IN, "")
    return Language(code if code in LANGUAGES else "en")


def remember_switch(request: Request, response: Response) -> None:
    """Stores the language in a cookie, if this request chose one with the switch."""
    choice = request.query_params.get(SWITCH, "")
    if choice in LANGUAGES:
        response.set_cookie(_COOKIE, choice, max_age=_A_YEAR, httponly=True, samesite="lax")


InLanguage = Annotated[Language, Depends(language_of)]
