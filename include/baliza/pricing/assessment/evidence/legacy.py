"""Routing for a catalog without `rule.listed-fit`, so that the prices of such a catalog can be replayed."""

from collections.abc import Sequence
from itertools import combinations

from baliza.catalog.entries import Market, Take
from baliza.catalog.geography import Geography
from baliza.pricing.assessment.evidence.routing import Match, Whereabouts, is_among, two_regions


def _takes(geography: Geography, take: Take, where: Whereabouts, origin: str) -> bool:
    if take.basis and where.basis and where.basis not in take.basis:
        return False
    if take.origins and not is_among(geography, origin, take.origins):
        return False
    if is_among(geography, origin, take.not_origins):
        return False
    if take.places:
        return all(is_among(geography, place, take.places) for place in where.destinations or (origin,))
    if take.nearest:
        declared = where.destinations[: take.nearest.count]
        return not declared or any(is_among(geography, place, take.destinations) for place in declared)
    return not take.destinations or all(
        is_among(geography, place, take.destinations) for place in where.destinations or ("",)
    )


def _match_for(geography: Geography, market: Market, where: Whereabouts) -> Match | None:
    regions = [where.origin] if where.origin or not where.mill else geography.mill_regions.get(where.mill, [""])
    matches = []
    for region in regions:
        if take := next((take for take in market.takes if _takes(geography, take, where, region)), None):
            matches.append(Match(take, region))
    if not matches:
        return None
    same_mill = all(geography.overlap(one, other) for one, other in combinations(regions, 2))
    if len(regions) == 1 or (same_mill and len(matches) == 1):
        return matches[0]
    return matches[0]._replace(doubt=two_regions(geography, regions))


def loose_matches_among(geography: Geography, markets: Sequence[Market], where: Whereabouts) -> dict[int, Match]:
    """How each of one product's markets takes the deal, by the market's position."""
    found = {position: _match_for(geography, market, where) for position, market in enumerate(markets)}
    return {position: match for position, match in found.items() if match}
