"""Shares a day's deals among the markets of their product."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import datetime
from functools import cache
from itertools import combinations

from baliza.catalog.entries import Market, Take
from baliza.catalog.geography import Geography
from baliza.names import slug
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.routing import Match, Whereabouts, matches_among, regions_of
from baliza.records.submissions import CANCELLED, Deal, Submission

Routed = list[tuple[Deal, Match]]
_NOWHERE = Match(Take(), "", misfit=reasons.NO_MARKET)


def whereabouts_of(deal: Deal) -> Whereabouts:
    return Whereabouts(deal.basis, deal.origin, deal.mill, deal.destinations)


def in_time_order(submission: Submission) -> tuple[datetime, datetime, str]:
    """The key that sorts submissions, whatever the order of their files."""
    return submission.at, submission.received_at or submission.at, submission.key


def _could_be_same(geography: Geography, one: str, other: str) -> bool:
    if not one or not other or geography.overlap(one, other):
        return True
    return geography.contains(one, other) or geography.contains(other, one)


def places_agree(geography: Geography, one: Whereabouts, other: Whereabouts) -> bool:
    """Whether two submissions' places could be of one deal. A mill agrees with its region, and a blank with any."""
    if one.mill and other.mill and one.mill != other.mill:
        return False
    origins_agree = any(
        _could_be_same(geography, region, other_region)
        for region in regions_of(geography, one.origin, one.mill)
        for other_region in regions_of(geography, other.origin, other.mill)
    )
    if not origins_agree or not (one.destinations and other.destinations):
        return origins_agree
    fewer, more = sorted((one.destinations, other.destinations), key=len)
    return all(any(_could_be_same(geography, place, each) for each in more) for place in fewer)


class Allocator:
    """Allocates deals under one version of the terms of a product's markets."""

    def __init__(self, geography: Geography, markets: Sequence[Market]) -> None:
        self._geography = geography
        self._markets = markets
        self._matches = cache(self._work_out)

    def _work_out(self, where: tuple[str, str, str, tuple[str, ...]]) -> list[tuple[int, Match]]:
        # A deal that fits no market gets its verdict from the product's first market.
        return list(self._matches_among(Whereabouts(*where)).items()) or [(0, _NOWHERE)]

    def _matches_among(self, where: Whereabouts) -> dict[int, Match]:
        return matches_among(self._geography, self._markets, where)

    def allocate(self, deals: Sequence[Deal]) -> list[Routed]:
        """Returns a list of deals for each market, in the markets' order. Each list is sorted by time."""
        by_market: list[Routed] = [[] for _ in self._markets]
        completed = self._completed(deals)
        for deal in sorted(deals, key=in_time_order):
            where = (deal.basis, deal.origin, deal.mill, deal.destinations)
            if completed:
                where = completed.get(deal.key, where)
            for position, match in self._matches(where):
                by_market[position].append((deal, match))
        return by_market

    def _completed(self, deals: Sequence[Deal]) -> dict[str, Whereabouts]:
        """Finds deals that were submitted twice with different detail, and returns their joined places by key."""
        if len({deal.price for deal in deals}) == len(deals):
            return {}
        alike: dict[Hashable, list[Deal]] = defaultdict(list)
        for deal in deals:
            if deal.buyer and deal.seller and deal.status != CANCELLED:
                delivery = (deal.delivery_start, deal.delivery_end)
                alike[slug(deal.buyer), slug(deal.seller), deal.type, deal.price, deal.volume, delivery].append(deal)
        completed: dict[str, Whereabouts] = {}
        for twins in alike.values():
            if len(twins) == 1:
                continue
            reported = list(dict.fromkeys(map(whereabouts_of, twins)))
            if len(reported) > 1 and all(places_agree(self._geography, *pair) for pair in combinations(reported, 2)):
                completed |= {deal.key: self._joined(whereabouts_of(deal), reported) for deal in twins}
        return completed

    def _joined(self, own: Whereabouts, reported: Sequence[Whereabouts]) -> Whereabouts:
        """Fills in a submission's blank or wider places from the other submissions of its deal."""
        contains = self._geography.contains
        for other in reported:
            if other.origin and (not own.origin or contains(own.origin, other.origin)):
                own = own._replace(origin=other.origin)
            is_wider = len(own.destinations) == 1 and any(
                contains(own.destinations[0], place) for place in other.destinations
            )
            if is_wider or not own.destinations:
                own = own._replace(destinations=other.destinations)
            own = own._replace(basis=own.basis or other.basis, mill=own.mill or other.mill)
        return own
