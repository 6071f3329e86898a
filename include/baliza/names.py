"""Matching names without regard to case, accents or punctuation."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_MARKS = re.compile("[\u0300-\u036f]")
_SEPARATORS = re.compile(r"[\W_]+")


@lru_cache(maxsize=65536)
def slug(text: str) -> str:
    """'Quirinópolis/Senador Canedo' becomes 'quirinopolis-senador-canedo'."""
    bare = _MARKS.sub("", unicodedata.normalize("NFKD", text)).casefold()
    return _SEPARATORS.sub("-", bare).strip("-")


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is not known, with the nearest that is."""
    by_slug = {slug(candidate): candidate for candidate in known}
    nearest = get_close_matches(slug(name[:80]), by_slug, n=1)
    hint = f"; did you mean {by_slug[nearest[0]]!r}?" if nearest else ""
    return f"unknown {what} {name[:80]!r}{hint}"


def listed(names: Iterable[str], most: int = 6) -> str:
    items = list(names)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
