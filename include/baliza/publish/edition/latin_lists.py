"""The Latin report's lists of tenders and reported deals. The methodology names parties here and nowhere else.

Their cells are a user's own text. In Portuguese, a cell is translated only if all of it is a word of the trade, a
country or a month.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache

from baliza.messages import Message, message
from baliza.pricing.model.snapshot import Snapshot
from baliza.publish.edition.document import Chapter, Passage, Table, TableCell, TableColumn
from baliza.publish.edition.schedule import LISTS, Edition, listed_in_week
from baliza.publish.language import Language

# By column, and by the cell in lower case with hyphens for spaces.
_WORDS: dict[str, dict[str, Message]] = {
    "side": {"buy": message("tender-to-buy", "buy"), "sell": message("tender-to-sell", "sell")},
    "status": {
        "issued": message("tender-issued", "issued"),
        "open": message("tender-open", "open"),
        "closed": message("tender-closed", "closed"),
        "awarded": message("tender-awarded", "awarded"),
        "cancelled": message("tender-cancelled", "cancelled"),
    },
    "product": {
        "butane": message("listed-butane", "Butane"),
        "crude": message("listed-crude", "Crude"),
        "ethanol": message("listed-ethanol", "Ethanol"),
        "fuel-oil": message("listed-fuel-oil", "Fuel oil"),
        "gasoil": message("listed-gasoil", "Gasoil"),
        "gasoline": message("listed-gasoline", "Gasoline"),
        "heavy-crude": message("listed-heavy-crude", "Heavy crude"),
        "jet-fuel": message("listed-jet-fuel", "Jet fuel"),
        "light-crude": message("listed-light-crude", "Light crude"),
        "lng": message("listed-lng", "LNG"),
        "lpg": message("listed-lpg", "LPG"),
        "naphtha": message("listed-naphtha", "Naphtha"),
        "propane": message("listed-propane", "Propane"),
    },
}
_MONTH_FORMATS = ("%b %Y", "%B %Y")


def _key_of(cell: str) -> str:
    return "-".join(cell.lower().split())


@cache
def _countries_in_portuguese() -> dict[str, str]:
    from babel import Locale

    portuguese = Locale("pt", "BR").territories
    return {_key_of(name): portuguese[code] for code, name in Locale("en").territories.items() if code in portuguese}


def _month_or_same(cell: str, language: Language) -> str:
    for month_format in _MONTH_FORMATS:
        with suppress(ValueError):
            return language.period(f"{datetime.strptime(cell, month_format):%Y-%m}")
    return cell


def _shown(column: str, cell: str, language: Language) -> str:
    if column == "closes":
        return language.iso_date(cell)
    if language.code == "en":
        return cell
    if column == "destination":
        return _countries_in_portuguese().get(_key_of(cell), cell)
    if column == "timing":
        return _month_or_same(cell, language)
    return language.render(_WORDS.get(column, {}).get(_key_of(cell), cell))


def chapters(snapshot: Snapshot, edition: Edition, language: Language) -> Iterator[Chapter]:
    """Lists the week's tenders, and then its reported deals."""
    for name, title in LISTS.items():
        listings = listed_in_week(snapshot, name, edition.day)
        if not listings:
            yield Chapter(language.say(title), [Passage(language.say("None this week."), "small")])
            continue
        headings = list(listings[0].cells)
        columns = [
            TableColumn(language.say("Date"), "label"),
            *(TableColumn(language.say(heading).capitalize()) for heading in headings),
        ]
        rows = []
        for listing in listings:
            cells = [_shown(heading, listing.cells.get(heading, ""), language) for heading in headings]
            rows.append([TableCell(text) for text in (language.date(listing.day, "d MMM"), *cells)])
        # They keep their source's marks, and a Brazilian would read 300,000 as three hundred.
        as_reported = language.say("Volumes and prices are written as their sources gave them.")
        yield Chapter(language.say(title), [Table(columns, rows), Passage(as_reported, "small")])
