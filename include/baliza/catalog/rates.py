"""Finds the rate of a tax or other constant on a day, and how well it is known."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from baliza.calendars.days import DAY
from baliza.catalog.model import Catalog, in_force
from baliza.exact import ZERO


class Rate(NamedTuple):
    name: str  # of the constant that gives it, which is the successor's once a tax has ended
    value: Decimal
    unit: str
    start: date
    # A rate is assumed after its `known_until`. A successor with no value yet is unknown, and counts as zero.
    certainty: Literal["known", "assumed", "unknown"]


def rate_on(catalog: Catalog, name: str, day: date) -> Rate | None:
    """Returns a constant's rate on a day, or None before its first value."""
    entry = catalog.data.constants[name]
    if entry.ends and day > entry.ends:
        if not entry.successor:
            return Rate(name, ZERO, entry.unit, entry.ends + DAY, "known")
        unknown = Rate(entry.successor, ZERO, entry.unit, entry.ends + DAY, "unknown")
        return rate_on(catalog, entry.successor, day) or unknown
    version = in_force(entry.values, day)
    if version is None:
        return None
    is_assumed = entry.known_until is not None and day > entry.known_until
    return Rate(name, version.value, entry.unit, version.start, "assumed" if is_assumed else "known")
