"""The tests on deals between the same parties: related firms, repeats, disagreements and wash trades.

Deals are grouped, never compared in pairs, so a day of many deals between two firms takes linear time.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from datetime import date, timedelta
from typing import cast

from baliza.names import slug
from baliza.pricing.assessment.evidence.allocate import places_agree
from baliza.pricing.assessment.evidence.routing import Whereabouts
from baliza.pricing.assessment.evidence.verdicts import REPEATED, Reading
from baliza.pricing.model.calculator import Context
from baliza.records.submissions import Counterparty, Deal

_DISAGREE = "two sides disagree on its price or volume"


def party_groups(context: Context) -> dict[str, str]:
    """The group of each counterparty that is in one."""
    return context.kept(
        Counterparty, lambda: {party.name: party.group for party in context.snapshot.table(Counterparty)}
    )


def are_related(groups: dict[str, str], deal: Deal) -> bool:
    """Whether the buyer and seller are one party, or in one group."""
    if not (deal.buyer and deal.seller):
        return False
    buyer, seller = slug(deal.buyer), slug(deal.seller)
    return groups.get(buyer, buyer) == groups.get(seller, seller)


def _deal(reading: Reading) -> Deal:
    return cast(Deal, reading.submission)


def _source(reading: Reading) -> str:
    return slug(reading.submission.source)


def _claim(reading: Reading) -> Hashable:
    return reading.price.value, reading.volume


def scrutinise(context: Context, readings: list[Reading], day: date) -> None:
    """`readings` are in a fixed order, so the order of a file changes nothing."""
    deals = [cast(Deal, reading.submission) for reading in readings]
    firms = {slug(deal.buyer) for deal in deals} | {slug(deal.seller) for deal in deals}
    if len(firms) == 2 * len(deals):
        return  # no firm is named twice
    between: dict[Hashable, list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.outcome != "excluded" and reading.figure:
            deal = _deal(reading)
            # With no party named, only the time tells two like deals apart.
            parties = frozenset((slug(deal.buyer), slug(deal.seller))) if deal.buyer or deal.seller else deal.at
            between[deal.day, deal.type, parties].append(reading)
    for group in between.values():
        if len(group) > 1:
            _Pair(context, day).scrutinise(group)


class _Pair:
    """The tests on one day's submissions between two firms."""

    def __init__(self, context: Context, day: date) -> None:
        self._geography = context.catalog.geography
        self._listed_fit = context.catalog.applies("listed-fit", day)
        self._close = timedelta(minutes=int(context.catalog.number("scrutiny.same-deal-minutes", day)))

    def scrutinise(self, readings: list[Reading]) -> None:
        self._count_once(readings)
        deals = [
            reading
            for reading in readings
            if reading.outcome == "used" and reading.type == "deal" and _deal(reading).buyer and _deal(reading).seller
        ]
        _hold_wash_trades(deals)
        self._hold_disagreements(deals)

    def _terms(self, deal: Deal) -> Hashable:
        """What two submissions of one deal have exactly alike, apart from price and volume."""
        terms = (slug(deal.buyer), deal.delivery_start, deal.delivery_end)
        if self._listed_fit:
            return terms
        return (*terms, deal.origin or deal.mill, deal.destinations, deal.period)

    def _place(self, deal: Deal) -> Whereabouts:
        if self._listed_fit:
            return Whereabouts("", deal.origin, deal.mill, deal.destinations)
        return Whereabouts("", "", "", ())

    def _agree(self, one: Whereabouts, other: Whereabouts) -> bool:
        return one == other or places_agree(self._geography, one, other)

    def _count_once(self, readings: list[Reading]) -> None:
        """Count a deal once however many sources send it, and hold one that a source sends twice."""
        firsts: dict[Hashable, list[Reading]] = defaultdict(list)
        places: dict[Reading, set[Whereabouts]] = defaultdict(set)
        sources: dict[Reading, set[str]] = defaultdict(set)
        for reading in sorted(readings, key=lambda reading: reading.outcome != "used"):
            deal = _deal(reading)
            place = self._place(deal)
            alike = firsts[self._terms(deal), round(reading.price.value, 10), round(reading.volume or 0, 10)]
            first = next((each for each in alike if all(self._agree(place, told) for told in places[each])), reading)
            places[first].add(place)
            if first is reading:
                alike.append(reading)
                sources[first].add(_source(reading))
            elif _source(reading) in sources[first]:
                reading.hold(REPEATED)
            else:
                if reading.outcome == "used":
                    first.echoes += (deal,)
                    sources[first].add(_source(reading))
                reading.exclude("the same deal from another source: counted once")

    def _hold_disagreements(self, deals: list[Reading]) -> None:
        by_terms: dict[Hashable, dict[Whereabouts, list[Reading]]] = defaultdict(lambda: defaultdict(list))
        for reading in deals:
            by_terms[self._terms(_deal(reading))][self._place(_deal(reading))].append(reading)
        for by_place in by_terms.values():
            for place, own in by_place.items():
                others = [each for other, found in by_place.items() if self._agree(place, other) for each in found]
                if len(others) > 1:
                    _hold_told_otherwise(own, sorted(others, key=lambda each: each.submission.at), self._close)
                    _hold_sides_at_odds(own, others)


def _hold_wash_trades(deals: list[Reading]) -> None:
    buyers: dict[Hashable, set[str]] = defaultdict(set)
    for reading in deals:
        buyers[reading.volume].add(slug(_deal(reading).buyer))
    for reading in deals:
        if len(buyers[reading.volume]) > 1:
            reading.hold("a suspected wash trade: the same volume went back the other way")


class _Window:
    """The deals done close to a moment, counted so that no two need comparing."""

    def __init__(self) -> None:
        self._size = 0
        self._sources: Counter[str] = Counter()
        self._claims: Counter[Hashable] = Counter()
        self._both: Counter[Hashable] = Counter()

    def count(self, reading: Reading, change: int) -> None:
        self._size += change
        self._sources[_source(reading)] += change
        self._claims[_claim(reading)] += change
        self._both[_source(reading), _claim(reading)] += change

    def contradicts(self, reading: Reading) -> bool:
        """Whether another source gives another price or volume."""
        source, claim = _source(reading), _claim(reading)
        return self._size > self._sources[source] + self._claims[claim] - self._both[source, claim]


def _hold_told_otherwise(own: Sequence[Reading], others: Sequence[Reading], close: timedelta) -> None:
    """Hold the deals that another source tells otherwise at about the same time. Both are in order of time."""
    window = _Window()
    entered = 0
    left = 0
    for reading in own:
        moment = reading.submission.at
        while entered < len(others) and others[entered].submission.at <= moment + close:
            window.count(others[entered], 1)
            entered += 1
        while others[left].submission.at < moment - close:
            window.count(others[left], -1)
            left += 1
        if window.contradicts(reading):
            reading.hold(_DISAGREE)


def _hold_sides_at_odds(own: Sequence[Reading], others: Sequence[Reading]) -> None:
    """Hold the deals that the buyer and the seller themselves tell differently, at whatever times."""
    claims: dict[str, set[Hashable]] = defaultdict(set)
    for reading in others:
        claims[_source(reading)].add(_claim(reading))
    for reading in own:
        buyer, seller = slug(_deal(reading).buyer), slug(_deal(reading).seller)
        other_side = {buyer: seller, seller: buyer}.get(_source(reading))
        if other_side and any(claim != _claim(reading) for claim in claims[other_side]):
            reading.hold(_DISAGREE)
