"""Finds the markets that a deal could belong to, from its basis, origin and destination.

Each market lists the places that it takes. A listed place fits, and a place known to be elsewhere does not. A blank,
a whole state or an unlisted town that might be a listed place gives a match with a doubt, which holds the deal.
"""

from collections.abc import Sequence
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from baliza.catalog.entries import Market, Take
from baliza.catalog.geography import Geography
from baliza.messages import Message, Text, code_of, term
from baliza.pricing.assessment.evidence import reasons

AT_ORIGIN = frozenset({"ex-mill", "ex-tank", "fca", "fob"})
_DELIVERED = frozenset({"dap", "delivered", "cif"})
_MILL_DOUBTS = {reasons.MILL_NOT_IN_ORIGIN.code, reasons.MILL_IN_TWO_REGIONS.code}


class Whereabouts(NamedTuple):
    """The part of a deal that decides its market."""

    basis: str
    origin: str
    mill: str
    destinations: tuple[str, ...]


class Match(NamedTuple):
    """The take by which a market accepts a deal, and the origin to normalise the deal from."""

    take: Take
    origin: str
    doubt: Text = ""  # why the deal is held
    misfit: Text = ""  # why it is excluded
    is_declared: bool = False  # the destination is known, perhaps from another submission of the deal


class _Fit(IntEnum):
    NO = 0
    BLANK = 1
    VAGUE = 2
    YES = 3


_ORIGIN_DOUBTS = {_Fit.BLANK: reasons.ORIGIN_BLANK, _Fit.VAGUE: reasons.ORIGIN_VAGUE}
_DESTINATION_DOUBTS = {_Fit.BLANK: reasons.DESTINATION_BLANK, _Fit.VAGUE: reasons.DESTINATION_VAGUE}


def is_among(geography: Geography, place: str, allowed: Sequence[str]) -> bool:
    return (place or "none") in allowed or f"state:{geography.state_of(place)}" in allowed


def _fit(geography: Geography, place: str, allowed: Sequence[str]) -> _Fit:
    if not allowed or is_among(geography, place, allowed):
        return _Fit.YES
    if not place:
        return _Fit.BLANK
    if geography.is_unlisted_town(place):
        place = geography.states[geography.state_of(place)]
    for name in allowed:
        listed = geography.states.get(name.removeprefix("state:"), name)
        if geography.contains(place, listed) or geography.overlap(place, listed):
            return _Fit.VAGUE
    return _Fit.NO


def _as_listed(geography: Geography, origin: str, allowed: Sequence[str]) -> str:
    """Returns the listed region or state that contains the origin, or else the origin itself."""
    if origin in allowed:
        return origin
    return next((name for name in allowed if geography.contains(name, origin)), origin)


def _origin_doubt(geography: Geography, take: Take, origin: str) -> Text | None:
    """Returns '' if the origin fits, a doubt if it might, and None if it does not."""
    if not origin and "none" in take.not_origins:
        return _ORIGIN_DOUBTS[_Fit.BLANK]
    if is_among(geography, _as_listed(geography, origin, take.not_origins), take.not_origins):
        return None
    return _doubt(_fit(geography, origin, take.origins), _ORIGIN_DOUBTS)


def _doubt(fit: _Fit, doubts: dict[_Fit, Message]) -> Text | None:
    return None if fit is _Fit.NO else doubts.get(fit, "")


def _destination_doubt(geography: Geography, take: Take, destinations: tuple[str, ...]) -> Text | None:
    if take.nearest:
        declared = destinations[: take.nearest.count]
        fit = max((_fit(geography, place, take.destinations) for place in declared), default=_Fit.YES)
    else:
        fit = min(_fit(geography, place, take.destinations) for place in destinations or ("",))
    if fit is _Fit.BLANK and AT_ORIGIN.intersection(take.basis):
        return None  # a sale at the mill counts for a far market only if it is declared for it
    return _doubt(fit, _DESTINATION_DOUBTS)


def _place_doubt(geography: Geography, take: Take, where: Whereabouts, origin: str) -> Text | None:
    """Like `_origin_doubt`, for the place where the price applies."""
    at_origin = _fit(geography, origin, take.places)
    at_destination = min(_fit(geography, place, take.places) for place in where.destinations or ("",))
    if where.basis in AT_ORIGIN:
        return _doubt(at_origin, _ORIGIN_DOUBTS)
    if where.basis in _DELIVERED or not origin:
        return _doubt(at_destination, _DESTINATION_DOUBTS)
    if not where.destinations or where.destinations == (origin,):
        return _doubt(at_origin, _ORIGIN_DOUBTS)
    # The deal has an origin and a destination, and a basis such as rail does not say at which the price applies.
    if at_destination is _Fit.YES and where.basis and _DELIVERED.intersection(take.basis):
        return ""
    return reasons.WHICH_END if max(at_origin, at_destination) is not _Fit.NO else None


def _match(geography: Geography, take: Take, where: Whereabouts, region: str) -> Match | None:
    origin = _as_listed(geography, region, take.origins)
    doubts = [_origin_doubt(geography, take, origin), _destination_doubt(geography, take, where.destinations)]
    if take.places:
        doubts.append(_place_doubt(geography, take, where, origin))
    if None in doubts:
        return None
    return Match(take, origin, doubt=next(filter(None, doubts), ""), is_declared=bool(where.destinations))


def _surest(matches: Sequence[Match | None]) -> Match | None:
    return min(filter(None, matches), key=lambda match: bool(match.doubt), default=None)


def regions_of(geography: Geography, origin: str, mill: str) -> list[str]:
    """Lists the regions that a deal may be from. The list is empty if its mill and its origin contradict each other."""
    regions = geography.mill_regions.get(mill)
    if not regions or origin in regions:
        return [origin]
    if not origin:
        return regions
    is_producing_region = origin in geography.places and bool(geography.places[origin].mills)
    if is_producing_region:
        return [region for region in regions if geography.overlap(origin, region)]
    state = geography.state_of(origin)
    return [
        region
        for region in regions
        if geography.contains(origin, region)
        or geography.contains(region, origin)
        or state == geography.state_of(region)
    ]


def _match_in(geography: Geography, takes: Sequence[Take], where: Whereabouts) -> Match | None:
    """Returns the surest match among one market's takes, or None."""
    regions = regions_of(geography, where.origin, where.mill)
    contradicts = not regions
    if contradicts:
        regions = [where.origin, *geography.mill_regions[where.mill]]
    by_region = [_surest([_match(geography, take, where, region) for take in takes]) for region in regions]
    best = _surest(by_region)
    if best is None:
        return None
    if contradicts:
        return best._replace(doubt=reasons.MILL_NOT_IN_ORIGIN)
    sure = [match for match in by_region if match and not match.doubt]
    if len(regions) == 1 or not sure or _is_settled(geography, regions, sure):
        return best
    return best._replace(doubt=two_regions(geography, regions))


def _is_settled(geography: Geography, regions: Sequence[str], sure: Sequence[Match]) -> bool:
    """Whether a mill that is listed in several regions needs no hold: only one fits, or all give the same price."""
    if len(sure) == 1:
        # Regions that overlap hold the same mill. Namesakes elsewhere are other mills.
        return all(geography.overlap(one, other) for one, other in combinations(regions, 2))
    take = sure[0].take
    is_alike = len(sure) == len(regions) and len({(each.take, geography.state_of(each.origin)) for each in sure}) == 1
    return is_alike and not any("<origin>" in step for step in (*take.plus, *take.minus))


def two_regions(geography: Geography, regions: Sequence[str]) -> Message:
    return reasons.MILL_IN_TWO_REGIONS(regions=reasons.either([geography.name_of(region) for region in regions]))


def matches_among(geography: Geography, markets: Sequence[Market], where: Whereabouts) -> dict[int, Match]:
    """Matches a deal with each market of its product that may take it, keyed by the market's position."""
    matches = {}
    for position, market in enumerate(markets):
        takes = [take for take in market.takes if not (take.basis and where.basis) or where.basis in take.basis]
        if match := _match_in(geography, takes, where):
            matches[position] = match
    sure = {position: match for position, match in matches.items() if not match.doubt}
    if not where.basis and len({match.take.basis for match in sure.values()}) > 1:
        return {position: match._replace(doubt=reasons.BASIS_BLANK) for position, match in sure.items()}
    if sure:
        # A deal that is plainly in one market raises no doubt in others, unless its mill is in several regions.
        is_open = len(regions_of(geography, where.origin, where.mill)) > 1
        return {
            position: match
            for position, match in matches.items()
            if position in sure or (is_open and code_of(match.doubt) in _MILL_DOUBTS)
        }
    return matches or _of_another_basis(geography, markets, where)


def _of_another_basis(geography: Geography, markets: Sequence[Market], where: Whereabouts) -> dict[int, Match]:
    """Matches a deal with the markets at its place, so that each can exclude it for its basis."""
    matches = {}
    for position, market in enumerate(markets):
        match = _match_in(geography, market.takes, where)
        if match and not match.doubt:
            matches[position] = match._replace(misfit=reasons.BASIS_NOT_TAKEN(basis=term(where.basis)))
    return matches
