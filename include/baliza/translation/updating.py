"""Keeps the catalogs in step with the source, and says what they lack."""

from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import write_po

from baliza.translation.catalogs import FOLDER, MATCHED, NOT_SHOWN, read_catalog
from baliza.translation.extraction import Found, found_in
from baliza.translation.holes import HOLE, faults_of, holes_of, wording_of
from baliza.translation.joined import JOINED, WORDS
from baliza.translation.terms import TERMS

_PACKAGE = Path(__file__).parent.parent
# The first pattern that fits a file names its catalog. An empty name leaves the file out.
_CATALOG_OF = {
    "translation/labels.py": "pages",
    "translation/outside.py": "pages",
    "translation/*": "",
    "intake/synonyms.py": "",
    "pricing/assessment/rationale.py": "",  # it has its own Portuguese
    "demo/*": "",
    "store/migrations/*": "",
    "desk/api/*": "api",
    "desk/web/access.py": "api",
    "desk/editor/keys.py": "api",
    "desk/templates/api*": "api",
    "desk/templates/averages*": "api",
    "desk/templates/keys*": "api",
    "desk/reader/editions.py": "reports",
    "desk/templates/editions*": "reports",
    "desk/*": "pages",
    "arguments.py": "pages",
    "quality/result_page.py": "pages",
    "editing/commentary.py": "pages",
    "publish/alerts.py": "messages",
    "publish/*": "reports",
    "*": "messages",
}
# A text that belongs to several catalogs is kept in the first of them.
CATALOGS = ("pages", "reports", "api", "messages")
_HEADER = "# Brazilian Portuguese. `python -m baliza.translation` keeps this file in step with the source."


@cache
def wanted(name: str) -> dict[str, Message]:
    """Returns the entries that a catalog should have, keyed by their English."""
    earlier = [wanted(other) for other in CATALOGS[: CATALOGS.index(name)]]
    entries: dict[str, Message] = {}

    def want(found: Found, place: str) -> None:
        is_template = found.is_message and bool(HOLE.search(found.english))
        if is_template or not any(found.english in other for other in earlier):
            entry = entries.setdefault(found.english, Message(found.english, "", locations=[(place, 0)]))
            if is_template:
                entry.flags.add(MATCHED)

    if name == "pages":
        for term in " ".join(TERMS.values()).split():
            entries[term] = Message(term, "", locations=[("translation/terms.py", 0)])
    for path in sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.rglob("*.html")]):
        place = path.relative_to(_PACKAGE).as_posix()
        if name != next(each for pattern, each in _CATALOG_OF.items() if fnmatchcase(place, pattern)):
            continue
        for found in found_in(path, with_route_docs=place == "desk/api/routes.py"):
            want(found, place)
    if name == "messages":
        for english in (*JOINED, *WORDS.split()):
            want(Found(english, is_message=True), "translation/joined.py")
    return entries


def _entries(name: str) -> dict[str, Message]:
    path = FOLDER / f"{name}.po"
    if not path.exists():
        return {}
    return {str(entry.id): entry for entry in read_catalog(path) if entry.id}


def _with_holes_renamed(old: Message, english: str) -> str:
    """Carries a translation over to a template with the same wording and new names for its holes."""
    pairs = zip(holes_of(str(old.id)), holes_of(english), strict=True)
    names = {was.name: now.name for was, now in pairs}
    return HOLE.sub(lambda hole: hole[0].replace(hole["name"], names[hole["name"]], 1), str(old.string))


def update(name: str) -> None:
    """Adds the source's new text. A message that the source has dropped is kept, since stores may still hold it."""
    before = _entries(name)
    anywhere = {english: entry for other in CATALOGS for english, entry in _entries(other).items() if entry.string}
    by_wording = {tuple(wording_of(english)): entry for english, entry in anywhere.items()}
    catalog = Catalog(locale="pt_BR", header_comment=_HEADER, fuzzy=False)
    for english, entry in wanted(name).items():
        kept = catalog.add(english, "", locations=entry.locations, flags=entry.flags)
        if english in before:
            kept.string = before[english].string
            kept.user_comments = before[english].user_comments
            kept.flags |= before[english].flags & {NOT_SHOWN, "fuzzy"}
        if not kept.string and (old := by_wording.get(tuple(wording_of(english)))):
            kept.string = _with_holes_renamed(old, english)
    if name == "messages":
        wordings = {tuple(wording_of(english)) for english in wanted(name)}
        for english, entry in before.items():
            if entry.string and tuple(wording_of(english)) not in wordings:
                catalog.add(english, entry.string, flags=entry.flags, user_comments=entry.user_comments)
    for entry in catalog:
        # Babel guesses these, and would then check the holes by Python's rules.
        entry.flags -= {"python-format", "python-brace-format"}
    with (FOLDER / f"{name}.po").open("wb") as stream:
        stream.write(f'{_HEADER}\nmsgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'.encode())
        write_po(stream, catalog, width=0, omit_header=True, include_lineno=False)


def faults(name: str) -> list[str]:
    """Lists each text in the source that the catalog does not translate, or whose holes it gets wrong."""
    entries = _entries(name)
    found = []
    for english, needed in wanted(name).items():
        entry = entries.get(english)
        if entry is not None and NOT_SHOWN in entry.flags:
            continue
        if entry is None or not entry.string or entry.fuzzy:
            found.append(f"{english!r} has no translation")
        elif MATCHED in needed.flags - entry.flags:
            found.append(f"{english!r} lacks the flag {MATCHED}")
        else:
            found += [f"{english!r}: {fault}" for fault in faults_of(english, str(entry.string))]
    return found
