"""Which plausible range holds a series or product, and how a jump is measured where prices can cross zero."""

import json
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache

from baliza.catalog.entries import Range, Sections
from baliza.catalog.loader import catalog_document

_EVERY_SHIPPED = "*"
_NAMED_SECTIONS = ("formulas", "inputs", "markets", "products")


@cache
def _shipped_names() -> frozenset[str]:
    shipped = json.loads(catalog_document({}))
    return frozenset(name for section in _NAMED_SECTIONS for name in shipped[section])


def _is_desks_own(data: Sections, name: str) -> bool:
    """Whether an override added this entry, or the product that it is a differential of."""
    if "rule.own-bounds" not in data.constants:
        return False
    if name not in data.formulas and name not in data.inputs and name not in data.markets:
        name = name.removesuffix(".differential")
    is_entry = any(name in getattr(data, section) for section in _NAMED_SECTIONS)
    return is_entry and name not in _shipped_names()


def _pattern(data: Sections, name: str, unit: str) -> str:
    """The longest pattern that matches and has the unit, or ''."""
    patterns = [pattern for pattern, units in data.bounds.items() if unit in units and fnmatchcase(name, pattern)]
    return max(patterns, key=len, default="")


def bounds_of(data: Sections, name: str, unit: str) -> Range | None:
    """The entry's own range, or else its product's. A unit alone says nothing about an entry of the desk's."""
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


def near_zero(data: Sections, name: str, unit: str) -> Decimal | None:
    """For a price that can be negative: the level under which a ratio to the value before means nothing."""
    constant = data.constants.get(f"near-zero.{_pattern(data, name, unit)}")
    return constant.values[max(constant.values)] if constant else None


def is_tested_for_jumps(data: Sections, name: str, unit: str) -> bool:
    """Whether the series is a price level. A spread or a differential may well double in a day."""
    bounds = bounds_of(data, name, unit) or data.bounds.get(_EVERY_SHIPPED, {}).get(unit)
    if bounds is None:
        return False
    floor, _ = bounds
    return floor > 0 or near_zero(data, name, unit) is not None


def jump_ratio(value: Decimal, before: Decimal, near: Decimal | None) -> Decimal | None:
    """How many times the larger of two values is the smaller. A move to or from about zero is measured from `near`."""
    if near is not None and (value <= 0 or before < near):
        value = max(value, near)
        before = max(before, near)
    if value <= 0 or before <= 0:
        return None
    return max(value / before, before / value)
