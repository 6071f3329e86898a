"""A price's headline: the one figure that stands for all its fields."""

from collections.abc import Mapping
from decimal import Decimal

from baliza.exact import places_of, rounded

_SINGLE_FIELDS = ("value", "vwa", "average")
HEADLINE_FIELDS = (*_SINGLE_FIELDS, "low", "high")


def headline(values: Mapping[str, Decimal | None], *, as_shown: bool = False) -> Decimal | None:
    """The value, VWA or average, or else the midpoint of the range.

    The midpoint is exact, for comparisons. `as_shown` rounds it to the decimals of the range, for readers.
    """
    for field in _SINGLE_FIELDS:
        if values.get(field) is not None:
            return values[field]
    low, high = values.get("low"), values.get("high")
    if low is None or high is None:
        return None
    midpoint = (low + high) / 2
    return rounded(midpoint, places_of(low)) if as_shown else midpoint


def is_midpoint(fields: Mapping[str, object]) -> bool:
    """Whether the headline of a price with these fields is the midpoint of its range."""
    return not any(field in fields for field in _SINGLE_FIELDS)
