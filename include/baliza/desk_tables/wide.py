"""Headers of a wide table of quotes, each of which stands for a series, a contract month or a day."""

import re
from contextlib import suppress
from functools import cache

from baliza.catalog.entries.common import in_language
from baliza.catalog.entries.profiles import Profile
from baliza.catalog.model import Catalog
from baliza.intake.layout.headers import BRACKETS
from baliza.intake.parse import dates
from baliza.intake.read_state import Across
from baliza.names import slug

_GAP = re.compile(r"[\s@(\[]+|$")


@cache
def series_by_name(catalog: Catalog) -> dict[str, str]:
    """Each input's name and, where no other has the same, its titles."""
    owners: dict[str, set[str]] = {}
    for name, entry in catalog.data.inputs.items():
        for language in ("en", "pt"):
            owners.setdefault(slug(in_language(entry.title, language)), set()).add(name)
    by_title = {title: min(names) for title, names in owners.items() if len(names) == 1}
    return by_title | {slug(name): name for name in catalog.data.inputs}


def _period(text: str) -> str:
    with suppress(ValueError):
        if re.search(r"\d\d", text):
            return dates.read_period(text.strip())
    return ""


def _with_period(cells: dict[str, str], rest: str) -> Across:
    """The rest of a header may hold a contract month, and a unit."""
    pieces: list[str] = []
    for part in (BRACKETS.sub(" ", rest).strip(" @-"), *BRACKETS.findall(rest)):
        pieces += [part] if _period(part) else part.split()
    for piece in pieces:
        if period := _period(piece):
            pieces.remove(piece)
            return Across({**cells, "period": period}, " ".join(pieces))
    return Across({**cells}, " ".join(pieces))


def across_of(catalog: Catalog, text: str, profile: Profile) -> Across | None:
    tickers = {slug(ticker) for ticker in profile.series}
    for gap in reversed(list(_GAP.finditer(text))):
        name = text[: gap.start()]
        if slug(name) in tickers or slug(name) in series_by_name(catalog):
            return _with_period({"series": name}, text[gap.start() :])
    for month_first in (False, True):
        with suppress(ValueError):
            dates.read_date(text, month_first)
            return Across({"date": text}, "")
    across = _with_period({}, text)
    return across if across.cells and not re.search(r"[a-z]\.[a-z]", across.qualifier) else None
