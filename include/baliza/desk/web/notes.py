"""Carries the sentences on what an act came to across the redirect that follows it, in a short-lived cookie."""

from collections.abc import Sequence
from urllib.parse import quote, unquote

from fastapi import Request, Response

_COOKIE = "baliza_notes"
_SECONDS = 60
_LARGEST = 3500  # bytes: a browser drops a cookie over 4 kB


def leave(response: Response, notes: Sequence[str]) -> Response:
    """Keeps as many as fit, and counts the rest."""
    kept: list[str] = []
    for position, note in enumerate(notes):
        if len(quote("\n".join([*kept, note]), safe="")) > _LARGEST:
            kept.append(f"More notes like these: {len(notes) - position}.")
            break
        kept.append(note)
    response.set_cookie(_COOKIE, quote("\n".join(kept), safe=""), max_age=_SECONDS, httponly=True, samesite="lax")
    return response


def left(request: Request) -> list[str]:
    return unquote(request.cookies.get(_COOKIE, "")).splitlines()


def clear(request: Request, response: Response) -> None:
    if _COOKIE in request.cookies:
        response.delete_cookie(_COOKIE)
