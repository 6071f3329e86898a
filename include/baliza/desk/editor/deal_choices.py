"""What the deal form offers for a market: its own places, bases and specifications first."""

from collections.abc import Iterable
from typing import NamedTuple

from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog
from baliza.desk.web.titles import Choice, by_title
from baliza.desk_tables.deals import deal_columns
from baliza.pricing.assessment.evidence.specifications import taken_by
from baliza.publish.language import Language
from baliza.translation.labels import translated_label


class Offered(NamedTuple):
    """A list of the form. The others are there because a call may turn out to be about another market."""

    own: list[Choice]
    others: list[Choice]
    default: str


class DealChoices(NamedTuple):
    basis: Offered
    origin: Offered
    destination: Offered
    specification: Offered
    mills: list[str]


def _offered(titles: dict[str, str], own: Iterable[str], default: str = "") -> Offered:
    taken = set(own)
    choices = by_title(Choice(value, title) for value, title in titles.items())
    return Offered(
        own=[choice for choice in choices if choice.value in taken],
        others=[choice for choice in choices if choice.value not in taken],
        default=default,
    )


def _places(catalog: Catalog, listed: Iterable[str]) -> set[str]:
    """The places that a market's list names, with all of those in each state that it names."""
    names = set(listed)
    return {key for key, place in catalog.geography.places.items() if key in names or f"state:{place.state}" in names}


def _only(places: set[str]) -> str:
    return min(places) if len(places) == 1 else ""


def deal_choices(catalog: Catalog, market: Market, language: Language) -> DealChoices:
    places = catalog.geography.places
    place_titles = {key: translated_label(place.name, language.code) for key, place in places.items()}
    origins = _places(catalog, (name for take in market.takes for name in take.origins))
    destinations = _places(catalog, (name for take in market.takes for name in take.destinations))
    priced_at = _places(catalog, (name for take in market.takes for name in take.places))
    bases = [basis for take in market.takes for basis in take.basis]
    (basis_column,) = (column for column in deal_columns(catalog) if column.name == "basis")
    basis_titles = {basis: language.say(basis) for basis in (basis_column.choices or {}).values()}
    product = catalog.data.products[market.product]
    specifications = taken_by(catalog, market)
    known = (*specifications, *product.specifications, *product.other_specifications)
    return DealChoices(
        basis=_offered(basis_titles, bases, default=next(iter(bases), "")),
        origin=_offered(place_titles, origins | priced_at, default=_only(origins)),
        destination=_offered(place_titles, destinations | priced_at),
        specification=_offered({name: name for name in known}, specifications),
        mills=sorted({mill for key in origins for mill in places[key].mills}),
    )
