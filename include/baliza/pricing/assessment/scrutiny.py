"""The tests that look across a market's reports: repeats, disagreements, wash trades and outliers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from datetime import date, timedelta
from decimal import Decimal
from statistics import median
from typing import TYPE_CHECKING, cast

from baliza.catalog.entries import Market
from baliza.exact import HUNDRED
from baliza.names import slug
from baliza.pricing.assessment.readings import REPEATED, Reading
from baliza.records.submissions import Counterparty, Deal

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation


def are_related(evaluation: Evaluation, deal: Deal) -> bool:
    if not (deal.buyer and deal.seller):
        return False
    groups = evaluation.kept(
        Counterparty, lambda: {party.name: party.group for party in evaluation.snapshot.table(Counterparty)}
    )
    buyer, seller = slug(deal.buyer), slug(deal.seller)
    return groups.get(buyer, buyer) == groups.get(seller, seller)


def _deal(reading: Reading) -> Deal:
    return cast(Deal, reading.submission)


def scrutinise(evaluation: Evaluation, market: Market, readings: list[Reading], day: date) -> None:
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
            _hold_conflicts(evaluation, [reading for reading in group if reading.outcome == "used"], day)
    _hold_outliers(evaluation, market, [r for r in readings if r.outcome == "used" and r.type == "deal"], day)


def _terms(deal: Deal) -> Hashable:
    return (
        slug(deal.buyer),
        deal.origin or deal.mill,
        deal.destinations,
        deal.delivery_start,
        deal.delivery_end,
        deal.period,
    )


def _count_once(readings: list[Reading]) -> None:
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


def _hold_conflicts(evaluation: Evaluation, readings: list[Reading], day: date) -> None:
    close = timedelta(minutes=int(evaluation.catalog.number("scrutiny.same-deal-minutes", day)))
    deals = [
        reading for reading in readings if reading.type == "deal" and _deal(reading).buyer and _deal(reading).seller
    ]
    for position, first in enumerate(deals):
        for second in deals[position + 1 :]:
            one, other = _deal(first), _deal(second)
            sources = {slug(one.source), slug(other.source)}
            if slug(one.buyer) != slug(other.buyer):
                reason = "a suspected wash trade: the same volume went back the other way" * (
                    first.volume == second.volume
                )
            else:
                one_deal = abs(one.at - other.at) <= close or sources == {slug(one.buyer), slug(one.seller)}
                disagree = one_deal and len(sources) == 2 and _terms(one) == _terms(other)
                reason = "two sides disagree on its price or volume" * (disagree and not _same(first, second))
            if reason:
                first.hold(reason)
                second.hold(reason)


def _same(first: Reading, second: Reading) -> bool:
    return (first.price.value, first.volume) == (second.price.value, second.volume)


def _hold_outliers(evaluation: Evaluation, market: Market, deals: list[Reading], day: date) -> None:
    number = evaluation.catalog.number
    if len(deals) < max(Decimal(1), number("scrutiny.outlier-sample", day)):
        return
    middle = median([reading.price.value for reading in deals])
    share = number("scrutiny.outlier", day)
    limit = abs(middle) * share / HUNDRED if market.outlier_distance is None else market.outlier_distance
    for reading in deals:
        if abs(reading.price.value - middle) > limit:
            distance = f"{share}%" if market.outlier_distance is None else str(limit)
            reading.hold(f"its price is more than {distance} from the median")
