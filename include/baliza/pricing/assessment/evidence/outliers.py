"""Holds the prices that lie far from the rest of their market."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED
from baliza.pricing.assessment.evidence.verdicts import Reading


class Distance(NamedTuple):
    """How far a price may lie from another: a share of it in percent, or a set amount."""

    amount: Decimal
    is_share: bool

    def at(self, price: Decimal) -> Decimal:
        return abs(price) * self.amount / HUNDRED if self.is_share else self.amount

    def times(self, factor: Decimal) -> "Distance":
        return self._replace(amount=self.amount * factor)

    def __str__(self) -> str:
        return f"{self.amount}%" if self.is_share else str(self.amount)


def distance_of(catalog: Catalog, market: Market, day: date) -> Distance:
    if market.outlier_distance is None:
        return Distance(catalog.number("scrutiny.outlier", day), is_share=True)
    return Distance(market.outlier_distance, is_share=False)


def hold_far_from_median(tested: Sequence[Reading], sample: Sequence[Reading], distance: Distance) -> None:
    middle = median([reading.price.value for reading in sample])
    limit = distance.at(middle)
    for reading in tested:
        if abs(reading.price.value - middle) > limit:
            reading.hold(f"its price is more than {distance} from the median")


def hold_if_far_apart(pair: Sequence[Reading], distance: Distance) -> None:
    """Two prices with nothing else: either could be the wrong one."""
    lower, higher = sorted(reading.price.value for reading in pair)
    if higher - lower > distance.at(lower):
        for reading in pair:
            reading.hold(f"the only two prices are more than {distance} apart")


def hold_outliers(catalog: Catalog, market: Market, readings: Sequence[Reading], day: date) -> None:
    passed = [reading for reading in readings if reading.outcome == "used"]
    if len(passed) < 2:
        return
    distance = distance_of(catalog, market, day)
    values = [reading.price.value for reading in passed]
    lowest = min(values)
    if max(values) - lowest <= distance.at(lowest) and (lowest > 0 or not distance.is_share):
        return  # as on most days, no two prices are far enough apart for any test to hold one
    deals = [reading for reading in passed if reading.type == "deal"]
    enough = max(Decimal(1), catalog.number("scrutiny.outlier-sample", day))
    if len(deals) >= enough:
        hold_far_from_median(deals, deals, distance)
    if len(deals) == len(passed) >= enough or not catalog.applies("thin-scrutiny", day):
        return
    if len(deals) >= enough:
        # Bids and offers matter only when no deal is left to set the range.
        if not any(deal.outcome == "used" and deal.is_large_enough(market.min_volume) for deal in deals):
            hold_far_from_median([reading for reading in passed if reading.type != "deal"], deals, distance)
    elif len(passed) >= enough:
        hold_far_from_median(passed, passed, distance)
    elif len(passed) == 2 and deals:
        hold_if_far_apart(passed, distance)
    elif len(passed) == 2:
        # A thin market may be quoted wide, though not by a misplaced digit.
        hold_if_far_apart(passed, distance.times(catalog.number("scrutiny.near-market", day)))
