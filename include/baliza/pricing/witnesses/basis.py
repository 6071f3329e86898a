"""Restates a reference in a price's own unit, with the taxes that the price has."""

from datetime import date, timedelta
from decimal import Decimal

from baliza.catalog.entries.witnesses import Witness
from baliza.catalog.model import Catalog, in_force
from baliza.errors import CatalogError
from baliza.exact import HUNDRED
from baliza.pricing.model.figures import Figure

_REST_OF_WEEK = timedelta(days=6)
# Each unit as a multiple of another, which those that can be compared share.
_SCALES = {
    "BRL/l": ("BRL/m3", Decimal(1000)),
    "USD/gal": ("USc/gal", HUNDRED),
    "USD/RIN": ("USc/RIN", HUNDRED),
}


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def _converted(value: Decimal, unit: str, wanted: str) -> Decimal:
    base, times = _SCALES.get(unit, (unit, Decimal(1)))
    wanted_base, wanted_times = _SCALES.get(wanted, (wanted, Decimal(1)))
    if base != wanted_base:
        raise CatalogError(f"catalog entry witnesses: a figure in {unit} cannot be compared with a price in {wanted}")
    return value * times / wanted_times


def _changes(catalog: Catalog, tax: str, first: date, last: date) -> bool:
    return any(first < start <= last for start in catalog.data.constants[tax].values)


def _rates(catalog: Catalog, taxes: tuple[str, ...], first: date, last: date) -> list[tuple[Decimal, str]] | None:
    """Each tax's rate and unit. None unless every one is known, and the same, from the first day to the last."""
    rates = []
    for tax in taxes:
        constant = catalog.data.constants[tax]
        version = in_force(constant.values, first)
        if version is None or last > (constant.known_until or date.max) or _changes(catalog, tax, first, last):
            return None
        rates.append((version.value, constant.unit))
    return rates


def _share_and_amount(rates: list[tuple[Decimal, str]], unit: str) -> tuple[Decimal, Decimal]:
    """What the taxes take of a price that includes them: a share of it, and an amount besides."""
    share = sum((rate for rate, of in rates if of == "pct"), Decimal(0)) / HUNDRED
    amount = sum((_converted(rate, of, unit) for rate, of in rates if of != "pct"), Decimal(0))
    return share, amount


def on_price_basis(catalog: Catalog, witness: Witness, reference: Figure, *, unit: str, day: date) -> Decimal | None:
    """None where a rate is unknown, or changed in the reference's week or in the price's."""
    reference_week = reference.day - _REST_OF_WEEK
    if any(_changes(catalog, tax, reference_week, day) for tax in witness.shared_taxes):
        return None
    in_reference = _rates(catalog, witness.reference_taxes, reference_week, reference.day)
    in_price = _rates(catalog, witness.price_taxes, monday_of(day), day)
    if in_reference is None or in_price is None:
        return None
    share, amount = _share_and_amount(in_reference, unit)
    bare = _converted(reference.value, reference.unit, unit) * (1 - share) - amount
    share, amount = _share_and_amount(in_price, unit)
    return (bare + amount) / (1 - share)
