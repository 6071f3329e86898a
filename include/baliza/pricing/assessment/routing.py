"""Which markets a deal could belong to, from its basis, origin and destination."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from baliza.catalog.entries import Market, Take
from baliza.catalog.geography import Geography


class Whereabouts(NamedTuple):
    """The part of a deal that decides its market."""

    basis: str
    origin: str
    mill: str
    destinations: tuple[str, ...]


class Match(NamedTuple):
    """The rule by which a market takes a deal, and the origin that it reads it with."""

    take: Take
    origin: str
    doubt: str = ""


def _is_among(geography: Geography, place: str, allowed: Sequence[str]) -> bool:
    return (place or "none") in allowed or f"state:{geography.state_of(place)}" in allowed


def _takes(geography: Geography, take: Take, where: Whereabouts, origin: str) -> bool:
    if take.basis and where.basis and where.basis not in take.basis:
        return False
    if take.origins and not _is_among(geography, origin, take.origins):
        return False
    if _is_among(geography, origin, take.not_origins):
        return False
    if take.places:
        return all(_is_among(geography, place, take.places) for place in where.destinations or (origin,))
    if take.nearest:
        declared = where.destinations[: take.nearest.count]
        return not declared or any(_is_among(geography, place, take.destinations) for place in declared)
    return not take.destinations or all(
        _is_among(geography, place, take.destinations) for place in where.destinations or ("",)
    )


def match_for(geography: Geography, market: Market, where: Whereabouts) -> Match | None:
    """How the market takes a deal from there, if it does."""
    regions = [where.origin] if where.origin or not where.mill else geography.mill_regions.get(where.mill, [""])
    matches = []
    for region in regions:
        if take := next((take for take in market.takes if _takes(geography, take, where, region)), None):
            matches.append(Match(take, region))
    if not matches:
        return None
    # Regions that overlap hold the same mill, so the market settles it. Namesakes elsewhere are other mills.
    same_mill = all(geography.overlap(one, other) for one, other in combinations(regions, 2))
    if len(regions) == 1 or (same_mill and len(matches) == 1):
        return matches[0]
    choices = " or ".join(geography.name_of(region) for region in regions)
    return matches[0]._replace(doubt=f"its mill is listed in two regions: give {choices} as the origin")
