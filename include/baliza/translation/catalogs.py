"""Reads the message catalogs. They ship as .po files, so nothing has to be compiled."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from babel.messages.catalog import Catalog

LANGUAGES = ("en", "pt")
FOLDER = Path(__file__).parent / "pt_BR"
MATCHED = "matched"  # the flag of a template that stored text is matched against
NOT_SHOWN = "not-shown"  # the flag that a translator puts on text that no user reads


class Portuguese(NamedTuple):
    """The translations, keyed by their English."""

    everything: dict[str, str]
    templates: dict[str, str]


def read_catalog(path: Path) -> Catalog:
    from babel.messages.pofile import read_po

    with path.open("rb") as stream:
        return read_po(stream, locale="pt_BR", abort_invalid=True)


@cache
def portuguese() -> Portuguese:
    """Reads all the catalogs into one."""
    found = Portuguese(everything={}, templates={})
    for path in sorted(FOLDER.glob("*.po")):
        for entry in read_catalog(path):
            if entry.id and entry.string and not entry.fuzzy:
                english = str(entry.id)
                found.everything[english] = str(entry.string)
                if MATCHED in entry.flags:
                    found.templates[english] = str(entry.string)
    return found


def looked_up(english: str, language: str) -> str:
    """Translates a fixed word or sentence. It stays in English if no catalog has it."""
    if language == "en":
        return english
    return portuguese().everything.get(english, english)
