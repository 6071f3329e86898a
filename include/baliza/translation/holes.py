"""The holes of a template, such as `{name}`, and the forms that a translation can give them.

A hole's text may be the user's own, so it is left as it is unless the translation names a form: `{cause:message}`.
"""

import re
from typing import NamedTuple

_FORMS = {
    "number": "a number, shown with a decimal comma",
    "figures": "text whose numbers are shown with a decimal comma",
    "date": "text whose ISO dates and months are shown day first",
    "word": "text with no space, left as it is",
    "names": "names, left as they are, and perhaps 'and 3 more'",
    "remarks": "such names, each perhaps with a message in brackets",
    "either": "the catalog's names, joined by 'or'",
    "term": "a fixed word of the catalogs, and nothing else",
    "message": "another message or a fixed word, translated in turn",
    "list": "messages or fixed words, joined by commas or semicolons",
}
HOLE = re.compile(r"\{(?P<name>[A-Za-z_]\w*)(?P<quoted>!r)?(?::(?P<form>[\w.]+))?\}")


class Hole(NamedTuple):
    name: str
    is_quoted: bool
    form: str


def holes_of(template: str) -> list[Hole]:
    return [Hole(found["name"], bool(found["quoted"]), found["form"] or "") for found in HOLE.finditer(template)]


def wording_of(template: str) -> list[str]:
    """Returns the fixed text before, between and after the holes."""
    return HOLE.sub("\0", template).split("\0")


def faults_of(english: str, translation: str) -> list[str]:
    """Lists what is wrong with a translation's holes."""
    wanted = {hole.name for hole in holes_of(english)}
    given = holes_of(translation)
    names = {hole.name for hole in given}
    faults = [f"it lacks {{{name}}}" for name in sorted(wanted - names)]
    faults += [f"the English has no {{{name}}}" for name in sorted(names - wanted)]
    faults += [f"{hole.form} is not a form" for hole in given if hole.form and hole.form not in _FORMS]
    return faults
