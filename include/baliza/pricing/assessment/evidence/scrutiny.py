"""Tests deals against each other: related parties, repeats, disagreements, wash trades and outliers.

Deals are grouped, never compared in pairs, so a day of many deals between two firms takes linear time.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from statistics import median
from typing import NamedTuple, cast

from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED
from baliza.messages import Text, as_text, joined
from baliza.names import slug
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.allocate import places_agree
from baliza.pricing.assessment.evidence.routing import Whereabouts
from baliza.pricing.assessment.evidence.verdicts import SAME_DEAL_PLACES, Evidence
from baliza.pricing.model.calculator import Context
from baliza.records.submissions import Counterparty, Deal


class Distance(NamedTuple):
    """How far a price may lie from another: a share of it in percent, or a set amount."""

    amount: Decimal
    is_share: bool

    def at(self, price: Decimal) -> Decimal:
        return abs(price) * self.amount / HUNDRED if self.is_share else self.amount

    def times(self, factor: Decimal) -> Distance:
        return self._replace(amount=self.amount * factor)

    @property
    def text(self) -> Text:
        return joined([self.amount, "%"], "") if self.is_share else as_text(self.amount)


def party_groups(context: Context) -> dict[str, str]:
    """Maps each counterparty that belongs to a group to that group."""
    return context.kept(
        Counterparty, lambda: {party.name: party.group for party in context.snapshot.table(Counterparty)}
    )


def are_related(groups: dict[str, str], deal: Deal) -> bool:
    """Whether the buyer and seller are one party, or in one group."""
    if not (deal.buyer and deal.seller):
        return False
    buyer, seller = slug(deal.buyer), slug(deal.seller)
    return groups.get(buyer, buyer) == groups.get(seller, seller)


def _deal(piece: Evidence) -> Deal:
    return cast(Deal, piece.submission)


def _source(piece: Evidence) -> str:
    return slug(piece.submission.source)


def _claim(piece: Evidence) -> Hashable:
    return piece.price.value, piece.volume


class Scrutiny:
    """Tests one market's submissions against each other, under the thresholds of one day of assessment."""

    def __init__(self, catalog: Catalog, market: Market, day: date) -> None:
        self._catalog = catalog
        self._market = market
        self._day = day

    def compare_by_parties(self, evidence: list[Evidence]) -> None:
        """Finds repeats, wash trades and disagreements. `evidence` is sorted, so a file's order changes nothing."""
        deals = [cast(Deal, piece.submission) for piece in evidence]
        firms = {slug(deal.buyer) for deal in deals} | {slug(deal.seller) for deal in deals}
        if len(firms) == 2 * len(deals):
            return  # no firm is named twice
        between: dict[Hashable, list[Evidence]] = defaultdict(list)
        for piece in evidence:
            if piece.outcome != "excluded" and piece.figure:
                deal = _deal(piece)
                # With no party named, only the time tells two like deals apart.
                parties = frozenset((slug(deal.buyer), slug(deal.seller))) if deal.buyer or deal.seller else deal.at
                between[deal.day, deal.type, parties].append(piece)
        for group in between.values():
            if len(group) > 1:
                self._compare(group)

    def _compare(self, evidence: list[Evidence]) -> None:
        """Tests one day's submissions between two firms."""
        self._count_once(evidence)
        deals = [
            piece
            for piece in evidence
            if piece.outcome == "used" and piece.type == "deal" and _deal(piece).buyer and _deal(piece).seller
        ]
        _hold_wash_trades(deals)
        self._hold_disagreements(deals)

    def _terms(self, deal: Deal) -> Hashable:
        """Returns what two submissions of one deal must have exactly alike, apart from price and volume."""
        return slug(deal.buyer), deal.delivery_start, deal.delivery_end

    def _place(self, deal: Deal) -> Whereabouts:
        return Whereabouts("", deal.origin, deal.mill, deal.destinations)

    def _agree(self, one: Whereabouts, other: Whereabouts) -> bool:
        return one == other or places_agree(self._catalog.geography, one, other)

    def _count_once(self, evidence: list[Evidence]) -> None:
        """Count a deal once however many sources send it, and hold one that a source sends twice."""
        firsts: dict[Hashable, list[Evidence]] = defaultdict(list)
        places: dict[Evidence, set[Whereabouts]] = defaultdict(set)
        sources: dict[Evidence, set[str]] = defaultdict(set)
        for piece in sorted(evidence, key=lambda piece: piece.outcome != "used"):
            deal = _deal(piece)
            place = self._place(deal)
            price = round(piece.price.value, SAME_DEAL_PLACES)
            volume = round(piece.volume or 0, SAME_DEAL_PLACES)
            alike = firsts[self._terms(deal), price, volume]
            first = next((each for each in alike if all(self._agree(place, seen) for seen in places[each])), piece)
            places[first].add(place)
            if first is piece:
                alike.append(piece)
                sources[first].add(_source(piece))
            elif _source(piece) in sources[first]:
                piece.hold(reasons.REPEATED)
            else:
                if piece.outcome == "used":
                    first.echoes += (deal,)
                    sources[first].add(_source(piece))
                self._hold_if_linked(first, deal)
                piece.exclude(reasons.COUNTED_ONCE)

    def _hold_if_linked(self, first: Evidence, echo: Deal) -> None:
        """A deal is a suspected leg if any of its sources says so."""
        if echo.linked_to:
            first.hold(reasons.LINKED_DEAL)

    def _hold_disagreements(self, deals: list[Evidence]) -> None:
        close = timedelta(minutes=int(self._catalog.number("scrutiny.same-deal-minutes", self._day)))
        by_terms: dict[Hashable, dict[Whereabouts, list[Evidence]]] = defaultdict(lambda: defaultdict(list))
        for piece in deals:
            by_terms[self._terms(_deal(piece))][self._place(_deal(piece))].append(piece)
        for by_place in by_terms.values():
            for place, own in by_place.items():
                others = [each for other, found in by_place.items() if self._agree(place, other) for each in found]
                if len(others) > 1:
                    _hold_contradicted(own, sorted(others, key=lambda each: each.submission.at), close)
                    _hold_sides_at_odds(own, others)

    def hold_outliers(self, evidence: Sequence[Evidence]) -> None:
        passed = [piece for piece in evidence if piece.outcome == "used"]
        if len(passed) < 2:
            return
        distance = distance_of(self._catalog, self._market, self._day)
        values = [piece.price.value for piece in passed]
        lowest = min(values)
        if max(values) - lowest <= distance.at(lowest) and (lowest > 0 or not distance.is_share):
            return  # as on most days, no two prices are far enough apart for any test to hold one
        deals = [piece for piece in passed if piece.type == "deal"]
        enough = max(Decimal(1), self._catalog.number("scrutiny.outlier-sample", self._day))
        if len(deals) >= enough:
            hold_far_from_median(deals, deals, distance)
        self._hold_thin_outliers(passed, deals, enough, distance)

    def _hold_thin_outliers(
        self, passed: list[Evidence], deals: list[Evidence], enough: Decimal, distance: Distance
    ) -> None:
        """Tests bids and offers, and deals that are too few for a median of their own."""
        if len(deals) >= enough:
            # Bids and offers matter only when no deal is left to set the range.
            if not any(deal.outcome == "used" and deal.is_large_enough(self._market.min_volume) for deal in deals):
                hold_far_from_median([piece for piece in passed if piece.type != "deal"], deals, distance)
        elif len(passed) >= enough:
            hold_far_from_median(passed, passed, distance)
        elif len(passed) == 2 and deals:
            hold_if_far_apart(passed, distance)
        elif len(passed) == 2:
            # A thin market may be quoted wide, though not by a misplaced digit.
            hold_if_far_apart(passed, distance.times(self._catalog.number("scrutiny.near-market", self._day)))

    def sound_quotes(self, quotes: list[Evidence]) -> list[Evidence]:
        """Returns the bids and offers of the last day that has both. If any cross, holds those and returns none."""
        days_with_bids, days_with_offers = (
            {piece.submission.day for piece in quotes if piece.type == side} for side in ("bid", "offer")
        )
        last = max(days_with_bids & days_with_offers, default=None)
        own = [piece for piece in quotes if piece.submission.day == last]
        if not own:
            return []
        highest_bid = max(piece.price.value for piece in own if piece.type == "bid")
        lowest_offer = min(piece.price.value for piece in own if piece.type == "offer")
        for piece in own:
            price = piece.price.value
            crosses = price > lowest_offer if piece.type == "bid" else price < highest_bid
            if crosses:
                piece.hold(reasons.BID_ABOVE_OFFER)
        # The second-best bid and offer cannot set a range while the best are in doubt.
        return own if all(piece.outcome == "used" for piece in own) else []


def _hold_wash_trades(deals: list[Evidence]) -> None:
    buyers: dict[Hashable, set[str]] = defaultdict(set)
    for piece in deals:
        buyers[piece.volume].add(slug(_deal(piece).buyer))
    for piece in deals:
        if len(buyers[piece.volume]) > 1:
            piece.hold(reasons.WASH_TRADE)


class _Window:
    """Counts the deals done close to a moment by source, price and volume, so that no two need comparing."""

    def __init__(self) -> None:
        self._size = 0
        self._sources: Counter[str] = Counter()
        self._claims: Counter[Hashable] = Counter()
        self._both: Counter[Hashable] = Counter()

    def count(self, piece: Evidence, change: int) -> None:
        self._size += change
        self._sources[_source(piece)] += change
        self._claims[_claim(piece)] += change
        self._both[_source(piece), _claim(piece)] += change

    def contradicts(self, piece: Evidence) -> bool:
        """Whether another source gives another price or volume."""
        source, claim = _source(piece), _claim(piece)
        return self._size > self._sources[source] + self._claims[claim] - self._both[source, claim]


def _hold_contradicted(own: Sequence[Evidence], others: Sequence[Evidence], close: timedelta) -> None:
    """Holds each deal that another source contradicts at about the same time. Both lists are in time order."""
    window = _Window()
    entered = 0
    left = 0
    for piece in own:
        moment = piece.submission.at
        while entered < len(others) and others[entered].submission.at <= moment + close:
            window.count(others[entered], 1)
            entered += 1
        while others[left].submission.at < moment - close:
            window.count(others[left], -1)
            left += 1
        if window.contradicts(piece):
            piece.hold(reasons.SIDES_DISAGREE)


def _hold_sides_at_odds(own: Sequence[Evidence], others: Sequence[Evidence]) -> None:
    """Holds the deals on which the buyer's and the seller's own submissions disagree, at any time of the day."""
    claims: dict[str, set[Hashable]] = defaultdict(set)
    for piece in others:
        claims[_source(piece)].add(_claim(piece))
    for piece in own:
        buyer, seller = slug(_deal(piece).buyer), slug(_deal(piece).seller)
        other_side = {buyer: seller, seller: buyer}.get(_source(piece))
        if other_side and any(claim != _claim(piece) for claim in claims[other_side]):
            piece.hold(reasons.SIDES_DISAGREE)


def distance_of(catalog: Catalog, market: Market, day: date) -> Distance:
    if market.outlier_distance is None:
        return Distance(catalog.number("scrutiny.outlier", day), is_share=True)
    return Distance(market.outlier_distance, is_share=False)


def hold_far_from_median(tested: Sequence[Evidence], sample: Sequence[Evidence], distance: Distance) -> None:
    middle = median([piece.price.value for piece in sample])
    limit = distance.at(middle)
    for piece in tested:
        if abs(piece.price.value - middle) > limit:
            piece.hold(reasons.FAR_FROM_MEDIAN(distance=distance.text))


def hold_if_far_apart(pair: Sequence[Evidence], distance: Distance) -> None:
    """Holds both of two prices that are far apart, since nothing says which is wrong."""
    lower, higher = sorted(piece.price.value for piece in pair)
    if higher - lower > distance.at(lower):
        for piece in pair:
            piece.hold(reasons.FAR_APART(distance=distance.text))
