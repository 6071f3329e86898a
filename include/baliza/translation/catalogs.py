"""Reads the Portuguese catalog. It ships as a .po file, and is compiled in memory at first use."""

from __future__ import annotations

from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel.messages.catalog import Catalog

LANGUAGES = ("en", "pt")
COLUMN = "column"  # the context of columns' names. Any other context is a message's code
PORTUGUESE = Path(__file__).with_name("pt_BR.po")


@cache
def catalog() -> Catalog:
    from babel.messages.pofile import read_po

    with PORTUGUESE.open("rb") as stream:
        return read_po(stream, abort_invalid=True)


@cache
def translations(language: str) -> NullTranslations:
    if language == "en":
        return NullTranslations()
    from babel.messages.mofile import write_mo

    compiled = BytesIO()
    write_mo(compiled, catalog())
    compiled.seek(0)
    return GNUTranslations(compiled)


@cache
def english_by_code() -> dict[str, str | tuple[str, ...]]:
    """Returns each message's English wording, or its singular and plural. In the catalog, a code is a context."""
    return {
        entry.context: entry.id if isinstance(entry.id, str) else tuple(entry.id)
        for entry in catalog()
        if entry.context
    }
