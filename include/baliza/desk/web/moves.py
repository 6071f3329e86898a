"""The prices that an act publishes, as its pages name them before and after."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.editing.corrections.published import DERIVED_FIELDS
from baliza.editing.effects import Move, PriceKey
from baliza.pricing.plan import Plan

_PRICES_SHOWN = 200


class MovedPrice(NamedTuple):
    """One price, with those of its fields that change."""

    series: str
    period: str
    day: date
    unit: str
    published: dict[str, Decimal]
    new: dict[str, Decimal]  # empty if it is withdrawn
    is_assessed: bool


class MovedPrices(NamedTuple):
    shown: list[MovedPrice]
    total: int


def _moved_price(plan: Plan, moves: Sequence[Move]) -> MovedPrice:
    """Shows a price by its own fields, or by a conversion or a derived field if nothing else moves."""
    first = moves[0]
    calculators = plan.calculators_of(first.series)
    own_unit = calculators[0].shapes[0].unit if calculators else first.unit
    unit = own_unit if any(move.unit == own_unit for move in moves) else first.unit
    in_unit = [move for move in moves if move.unit == unit]
    shown = [move for move in in_unit if move.field not in DERIVED_FIELDS] or in_unit
    return MovedPrice(
        series=first.series,
        period=first.period,
        day=first.date,
        unit=unit,
        published={move.field: move.published for move in shown if move.published is not None},
        new={move.field: move.new for move in shown if move.new is not None},
        is_assessed=any(each.assessed for each in calculators),
    )


def by_price(plan: Plan, moves: Sequence[Move]) -> MovedPrices:
    """Gathers the moves by price. Assessments come first, since only a correction can take one back."""
    moves_of: dict[PriceKey, list[Move]] = {}
    for move in moves:
        moves_of.setdefault(move.price, []).append(move)
    found = [_moved_price(plan, each) for each in moves_of.values()]
    found.sort(key=lambda price: (not price.is_assessed, price.day))
    return MovedPrices(found[:_PRICES_SHOWN], total=len(found))
