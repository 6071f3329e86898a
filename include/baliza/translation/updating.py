"""Finds the source's texts with Babel's extractors, and keeps the Portuguese catalog in step with them."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

from baliza.messages import holes_of
from baliza.translation.catalogs import COLUMN, PORTUGUESE

PACKAGE = Path(__file__).parent.parent
# Babel's notation: the positions of a call's texts, where "c" marks the code.
KEYWORDS: dict[str, Any] = {
    "_": (1,),
    "say": (1,),
    "marked": (1,),
    "counted": (2, 3),
    "marked_in": ((1, "c"), 2),
    "message": ((1, "c"), 2),
    "counted_message": ((1, "c"), 2, 3),
    "Reason": ((1, "c"), 2),
    "CountedReason": ((1, "c"), 2, 3),
}
_EXTRACTORS = {".py": "python", ".html": "jinja2"}
# Babel's own header names a team and a time. Its rule for Portuguese makes 0 singular, but Brazilians write "0 linhas".
_HEADER = r"""# Brazilian Portuguese. `python -m baliza.translation` keeps this file in step with the source.
msgid ""
msgstr ""
"Language: pt_BR\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"
"Content-Type: text/plain; charset=utf-8\n"

"""  # not shown


def source_files() -> list[Path]:
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in _EXTRACTORS)


def extracted(paths: Iterable[Path]) -> Catalog:
    """Returns a catalog of the texts in these files, with no translations."""
    found = Catalog()
    for path in paths:
        place = path.relative_to(PACKAGE).as_posix()
        texts = extract_from_file(_EXTRACTORS[path.suffix], path, KEYWORDS, options={"silent": "false"})
        for _, english, _, code in texts:
            found.add(english, locations=[(place, 0)], context=code)
    return found


def update(portuguese: Catalog, wanted: Catalog) -> None:
    """Writes the wanted texts to the catalog's file, with their Portuguese. A reworded message's is marked fuzzy."""
    by_code: dict[str | None, Message] = {
        entry.context: entry for entry in portuguese if entry.context not in (None, COLUMN)
    }
    for entry in wanted:
        known = portuguese.get(entry.id, entry.context) or by_code.get(entry.context)
        if entry.id and known and known.pluralizable == entry.pluralizable:
            entry.string = known.string
            if known.fuzzy or _forms(known.id) != _forms(entry.id):
                entry.flags.add("fuzzy")
        entry.flags &= {"fuzzy"}  # Babel guesses at formats, and `faults` checks the arguments
    with PORTUGUESE.open("wb") as stream:
        stream.write(_HEADER.encode())
        write_po(stream, wanted, width=0, omit_header=True, include_lineno=False)


def _forms(text: Any) -> list[str]:
    return [text or ""] if isinstance(text, str | None) else list(text)


def faults(wanted: Catalog, portuguese: Catalog) -> Iterator[tuple[Message, str]]:
    """Yields each wanted text that has no Portuguese, or whose Portuguese has other arguments than its English."""
    for entry in wanted:
        if not entry.id:
            continue
        known = portuguese.get(entry.id, entry.context)
        if known is None or known.fuzzy or not all(_forms(known.string)) or _forms(known.id) != _forms(entry.id):
            yield entry, "has no Portuguese"  # not shown
        elif list(map(holes_of, _forms(known.string))) != list(map(holes_of, _forms(entry.id))):
            yield entry, "has other arguments in Portuguese"  # not shown
