"""Describes what each market takes, for the table of markets in the docs, which are in English."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from baliza.catalog.entries import Market, Take
from baliza.catalog.geography import Geography
from baliza.catalog.model import Catalog
from baliza.exact import rounded, trimmed
from baliza.pricing.assessment.evidence.terms import taken_by

_TAX_NAMES = {"icms": "ICMS", "pis_cofins": "PIS/COFINS"}


class MarketList(NamedTuple):
    """A market's terms in words."""

    places: list[str]  # one line for each take, with its bases
    specifications: list[str]
    size: str
    timing: str
    taxes: str


def _place_name(geography: Geography, place: str) -> str:
    if place == "none":
        return "blank"
    if place.startswith("state:"):
        return f"anywhere in {place.removeprefix('state:')}"  # not shown
    return geography.name_of(place)


def _take_text(geography: Geography, take: Take) -> str:
    def names(places: Iterable[str]) -> str:
        return ", ".join(_place_name(geography, place) for place in places)

    parts = ["/".join(take.basis) or "any basis"]  # not shown
    ends = {"at": take.places, "from": take.origins, "not from": take.not_origins, "to": take.destinations}  # not shown
    parts += [f"{word} {names(places)}" for word, places in ends.items() if places]
    if take.nearest:
        parts.append("or blank, by road distance")  # not shown
    if take.plus or take.minus:
        parts.append("normalised")
    return "; ".join(parts)


def _amount(volume: Decimal) -> str:
    return f"{trimmed(rounded(volume, 2)):,f}"


def _size(market: Market, unit: str) -> str:
    if market.max_volume:
        size = f"{_amount(market.min_volume)} to {_amount(market.max_volume)} {unit}"  # not shown
    elif market.min_volume:
        size = f"{_amount(market.min_volume)} {unit} or more"  # not shown
    else:
        size = "any"
    cargoes = {"": "", "combination": ", parcels together", "single": ", one product"}  # not shown
    return size + cargoes[market.cargo]


def _timing(market: Market) -> str:
    if market.timing == "month":
        return "any time in the current month"  # not shown
    if market.timing:
        earliest, latest = market.timing
        return f"{earliest}-{latest} days"  # not shown
    if market.cumulative:
        return "the crop year, whenever signed"  # not shown
    named = {  # not shown
        "whole-month": "any time in the named month",
        "vintage": "the named vintage",
        "delivery": "the named period",
    }
    return named.get(market.period_is, "any")


def market_list(catalog: Catalog, market: Market) -> MarketList:
    product = catalog.data.products[market.product]
    taxes = market.taxes or product.taxes
    limits = [f"{measure} {low}-{high}" for measure, (low, high) in market.limits.items()]
    return MarketList(
        places=[_take_text(catalog.geography, take) for take in market.takes],
        specifications=[*taken_by(catalog, market), *limits],
        size=_size(market, product.volume_unit),
        timing=_timing(market),
        taxes=", ".join(name for key, name in _TAX_NAMES.items() if getattr(taxes, key) == "included") or "none",
    )
