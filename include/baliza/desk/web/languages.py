"""Which language a caller reads: the switch's, else the browser's, else the desk's own."""

import re
from typing import Annotated

from fastapi import Depends, Request, Response

from baliza.publish.language import Language
from baliza.settings import Settings
from baliza.translation import LANGUAGES

SWITCH = "lang"  # the query parameter
TYPED_IN = "typed_in"  # the field that says in which language a form was filled in, as 3.150 differs between them
_COOKIE = "baliza_language"
_A_YEAR = 365 * 24 * 3600
_WISH = re.compile(r"\s*(?P<code>[a-z]+)[\w-]*\s*(;\s*q=(?P<weight>[01](\.\d{1,3})?))?\s*")


def _browsers_choice(accepted: str) -> str:
    """The language that an Accept-Language header weighs most, or nothing if it has neither."""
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
    """A date picker follows the browser's language, so an English one would put the month first on any page."""
    return language_of(request).code == "en" or _browsers_choice(request.headers.get("accept-language", "")) == "pt"


def language_of_numbers(request: Request) -> Language:
    """That of the form which made this address, so that its numbers mean the same to whoever opens it."""
    code = request.query_params.get(TYPED_IN, "")
    return Language(code if code in LANGUAGES else "en")


def remember_switch(request: Request, response: Response) -> None:
    """Keeps the language that this request asked for by name."""
    choice = request.query_params.get(SWITCH, "")
    if choice in LANGUAGES:
        response.set_cookie(_COOKIE, choice, max_age=_A_YEAR, httponly=True, samesite="lax")


InLanguage = Annotated[Language, Depends(language_of)]
