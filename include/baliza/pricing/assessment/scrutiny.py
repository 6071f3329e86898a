"""The tests that look across a market's submissions: repeats, disagreements, wash trades and outliers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from datetime import date, timedelta
from decimal import Decimal
from statistics import median
from typing import cast

from baliza.catalog.entries import Market
from baliza.exact import HUNDRED
from baliza.names import slug
from baliza.pricing.assessment.readings import REPEATED, Reading
from baliza.pricing.calculator import Context
from baliza.records.submissions import Counterparty, Deal


def are_related(context: Context, deal: Deal) -> bool:
    """Whether the buyer and seller are one party, or in one group."""
    if not (deal.buyer and deal.seller):
        return False
    groups = context.kept(
        Counterparty, lambda: {party.name: party.group for party in context.snapshot.table(Counterparty)}
    )
    buyer, seller = slug(deal.buyer), slug(deal.seller)
    return groups.get(buyer, buyer) == groups.get(seller, seller)


def _deal(reading: Reading) -> Deal:
    return cast(Deal, reading.submission)


def scrutinise(context: Context, market: Market, readings: list[Reading], day: date) -> None:
    """`readings` are in a fixed order, so the order of a file changes nothing."""
    between: dict[Hashable, list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.outcome != "excluded" and reading.figure:
            deal = _deal(reading)
            # With no party named, only the time tells two like deals apart.
            parties = frozenset((slug(deal.buyer), slug(deal.seller))) if deal.buyer or deal.seller else deal.at
            between[deal.day, deal.type, parties].append(reading)
    for group in between.values():
        if len(group) > 1:
            _count_once(group)
            _hold_conflicts(context, [reading for reading in group if reading.outcome == "used"], day)
    _hold_outliers(context, market, [r for r in readings if r.outcome == "used" and r.type == "deal"], day)


def _terms(deal: Deal) -> Hashable:
    """What two submissions of one deal share, apart from price and volume."""
    return (
        slug(deal.buyer),
        deal.origin or deal.mill,
        deal.destinations,
        deal.delivery_start,
        deal.delivery_end,
        deal.period,
    )


def _count_once(readings: list[Reading]) -> None:
    """Count a deal once however many sources send it, and hold one that a source sends twice."""
    firsts: dict[Hashable, Reading] = {}
    for reading in sorted(readings, key=lambda reading: reading.outcome != "used"):
        deal = _deal(reading)
        first = firsts.setdefault(
            (_terms(deal), round(reading.price.value, 10), round(reading.volume or 0, 10)), reading
        )
        if first is reading:
            continue
        if slug(deal.source) in {slug(submission.source) for submission in (first.submission, *first.echoes)}:
            reading.hold(REPEATED)
        else:
            if reading.outcome == "used":
                first.echoes += (deal,)
            reading.exclude("the same deal from another source: counted once")


def _hold_conflicts(context: Context, readings: list[Reading], day: date) -> None:
    close = timedelta(minutes=int(context.catalog.number("scrutiny.same-deal-minutes", day)))
    deals = [
        reading for reading in readings if reading.type == "deal" and _deal(reading).buyer and _deal(reading).seller
    ]
    for position, first in enumerate(deals):
        for second in deals[position + 1 :]:
            if reason := _conflict(first, second, close):
                first.hold(reason)
                second.hold(reason)


def _conflict(first: Reading, second: Reading, close: timedelta) -> str:
    """Why two deals between the same parties cast doubt on each other, or '' if they do not."""
    one, other = _deal(first), _deal(second)
    if slug(one.buyer) != slug(other.buyer):
        if first.volume == second.volume:
            return "a suspected wash trade: the same volume went back the other way"
        return ""
    sources = {slug(one.source), slug(other.source)}
    is_one_deal = abs(one.at - other.at) <= close or sources == {slug(one.buyer), slug(one.seller)}
    if is_one_deal and len(sources) == 2 and _terms(one) == _terms(other) and not _same(first, second):
        return "two sides disagree on its price or volume"
    return ""


def _same(first: Reading, second: Reading) -> bool:
    return (first.price.value, first.volume) == (second.price.value, second.volume)


def _hold_outliers(context: Context, market: Market, deals: list[Reading], day: date) -> None:
    number = context.catalog.number
    if len(deals) < max(Decimal(1), number("scrutiny.outlier-sample", day)):
        return
    middle = median([reading.price.value for reading in deals])
    share = number("scrutiny.outlier", day)
    limit = abs(middle) * share / HUNDRED if market.outlier_distance is None else market.outlier_distance
    for reading in deals:
        if abs(reading.price.value - middle) > limit:
            distance = f"{share}%" if market.outlier_distance is None else str(limit)
            reading.hold(f"its price is more than {distance} from the median")
