"""Converts an amount from the unit that a file states to the one in which it is kept."""

from datetime import date
from decimal import Context, Decimal

from baliza.catalog.entries import Product
from baliza.catalog.model import Catalog
from baliza.intake.columns import Kept
from baliza.intake.parse.qualifiers import Stated
from baliza.pricing.assessment.evidence.normalise import measure_ratio

_CURRENCIES = ("BRL", "USD", "USc", "pct")
_DOLLARS = {"USD": Decimal(1), "USc": Decimal("0.01")}
_KM = {"km": Decimal(1), "mi": Decimal("1.609344")}
_GJ_PER_MMBTU = Decimal("1.055056")
_NO_PRODUCT = Product(unit="", volume_unit="")
# Ratios are worked to 60 digits. Cutting a result at 40 makes an exact conversion come out exact.
CONVERTED = Context(prec=40)


def own_unit(kept: Kept) -> Stated:
    first, _, second = kept.unit.partition("/")
    return Stated(currency=first, measure=second) if first in _CURRENCIES else Stated(measure=first)


def full_unit(stated: Stated, kept: Kept) -> str:
    """What is stated, completed from the unit kept, and without its thousands: 'US$' may give 'USD/m3'."""
    own = own_unit(kept)
    currency = stated.currency or own.currency
    measure = stated.measure.removeprefix("1000 ") or own.measure
    if stated.currency == "pct" and not stated.measure:
        return "pct"
    return "/".join(part for part in (currency, measure) if part)


def thousands_factor(stated: Stated, kept: Kept) -> Decimal:
    """For a volume in thousands, or a price for a thousand."""
    if not stated.measure.startswith("1000 "):
        return Decimal(1)
    return Decimal("0.001") if own_unit(kept).currency else Decimal(1000)


def _measure_factor(catalog: Catalog, kept: Kept, given: str, wanted: str) -> Decimal:
    mmbtu = {"MMBtu": Decimal(1), "GJ": 1 / _GJ_PER_MMBTU, "MWh": 1 / catalog.number("mwh-per-mmbtu", date.max)}
    if kept.is_gas:
        mmbtu["m3"] = 1 / catalog.number("gas.m3-per-mmbtu", date.max)
    for sizes in (mmbtu, _KM):
        if given in sizes and wanted in sizes:
            return sizes[given] / sizes[wanted]
    return measure_ratio(catalog, kept.product or _NO_PRODUCT, given, wanted, date.max)


def factor_of(catalog: Catalog, stated: Stated, kept: Kept) -> Decimal | None:
    """What to multiply by. None if that takes an exchange rate or a density, or makes no sense."""
    own = own_unit(kept)
    factor = thousands_factor(stated, kept)
    if own.currency == "pct" and stated == Stated(measure="ppm"):
        return Decimal("0.0001")
    if stated.currency not in ("", own.currency):
        if stated.currency not in _DOLLARS or own.currency not in _DOLLARS:
            return None
        factor *= _DOLLARS[stated.currency] / _DOLLARS[own.currency]
    measure = stated.measure.removeprefix("1000 ")
    if measure in ("", own.measure):
        return factor
    try:
        size = _measure_factor(catalog, kept, measure, own.measure)
    except ValueError:
        return None
    return factor / size if own.currency else factor * size
