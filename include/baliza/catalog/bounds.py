"""Finds the plausible range of a series or product, and measures jumps in prices that can cross zero."""

from decimal import Decimal
from fnmatch import fnmatchcase

from baliza.catalog.entries import Range
from baliza.catalog.entries.sections import CatalogData

_EVERY_SHIPPED = "*"


def _is_desks_own(data: CatalogData, name: str) -> bool:
    """Whether an override added this entry. `PRODUCT.differential` counts as its product."""
    if name not in data.formulas and name not in data.inputs and name not in data.markets:
        name = name.removesuffix(".differential")
    return name in data.own_entries


def _pattern(data: CatalogData, name: str, unit: str) -> str:
    """Returns the longest pattern in `bounds` that matches the name and lists the unit, or ''."""
    patterns = [pattern for pattern, units in data.bounds.items() if unit in units and fnmatchcase(name, pattern)]
    return max(patterns, key=len, default="")


def bounds_of(data: CatalogData, name: str, unit: str) -> Range | None:
    """Returns the entry's own range, or else its pattern's. The pattern "*" does not apply to a desk's own entries.

    A desk's own market that only "*" matches takes its product's range.
    """
    entry = data.formulas.get(name) or data.inputs.get(name)
    if entry and entry.bounds and entry.unit == unit:
        return entry.bounds
    pattern = _pattern(data, name, unit)
    if pattern != _EVERY_SHIPPED or not _is_desks_own(data, name):
        return data.bounds[pattern][unit] if pattern else None
    market = data.markets.get(name)
    if market is None or market.product == name:
        return None
    return bounds_of(data, f"{market.product}.differential" if market.differential else market.product, unit)


def near_zero(data: CatalogData, name: str, unit: str) -> Decimal | None:
    """Returns the level under which a price counts as about zero. Only prices that can be negative have one."""
    constant = data.constants.get(f"near-zero.{_pattern(data, name, unit)}")
    return constant.values[max(constant.values)] if constant else None


def _floor(data: CatalogData, name: str, unit: str) -> Decimal | None:
    """Returns the lowest plausible value. A desk's own entry that has no range takes its unit's."""
    bounds = bounds_of(data, name, unit) or data.bounds.get(_EVERY_SHIPPED, {}).get(unit)
    if bounds is None:
        return None
    floor, _ = bounds
    return floor


def is_tested_for_jumps(data: CatalogData, name: str, unit: str) -> bool:
    """Whether the series is a price level. A spread or a differential may well double in a day."""
    floor = _floor(data, name, unit)
    if floor is None:
        return False
    return floor > 0 or near_zero(data, name, unit) is not None


def jump_ratio(value: Decimal, before: Decimal, near: Decimal | None) -> Decimal | None:
    """Divides the larger of two values by the smaller. A move to or from about zero is measured from `near`."""
    if near is not None and (value <= 0 or before < near):
        value = max(value, near)
        before = max(before, near)
    if value <= 0 or before <= 0:
        return None
    return max(value / before, before / value)


def is_outright(data: CatalogData, name: str) -> bool:
    """Whether an input is a price in its own right. A differential or a parameter, such as a fee, may be zero."""
    entry = data.inputs[name]
    floor = _floor(data, name, entry.unit)
    if floor is None or entry.frequency == "parameter":
        return False
    return floor >= 0 or near_zero(data, name, entry.unit) is not None
