"""Matches names without regard to case, accents or punctuation."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from functools import lru_cache

from baliza.messages import Message, Reason, message, term

_ACCENTS = re.compile("[\u0300-\u036f]")
_SEPARATORS = re.compile(r"[\W_]+")
_MOST_HINTS = 200
_UNKNOWN_BUT_CLOSE = Reason("unknown-name-with-hint", "unknown {what} {name!r}; did you mean {hint!r}?")
_hints: ContextVar[dict[tuple[str, str], str | None] | None] = ContextVar("hints", default=None)


@lru_cache(maxsize=65536)
def slug(text: str) -> str:
    """'Quirinópolis/Senador Canedo' becomes 'quirinopolis-senador-canedo'."""
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()
    return _SEPARATORS.sub("-", bare).strip("-")


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that is most like `name`, or None if none is close."""
    by_slug = {slug(candidate): candidate for candidate in known}
    matches = get_close_matches(slug(name[:80]), by_slug, n=1, cutoff=cutoff)
    return by_slug[matches[0]] if matches else None


@contextmanager
def few_hints() -> Iterator[None]:
    """Limits the "did you mean" hints, which are slow to find, to the first 200 unknown names of a block of work."""
    token = _hints.set({})
    try:
        yield
    finally:
        _hints.reset(token)


def unknown(what: str, name: str, known: Iterable[str]) -> Message:
    """The message for an unknown name, with a "did you mean" hint if a known name is close. `what` is a term."""
    hints = _hints.get()
    if hints is None:
        hints = {}
    if (what, name) not in hints and len(hints) < _MOST_HINTS:
        hints[what, name] = nearest(name, known)
    if hint := hints.get((what, name)):
        return _UNKNOWN_BUT_CLOSE(what=term(what), name=name[:80], hint=hint)
    return message("unknown-name", "unknown {what} {name!r}", what=term(what), name=name[:80])
