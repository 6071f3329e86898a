"""Converts an amount from the unit that a file states to its column's own unit."""

from datetime import date
from decimal import Context, Decimal
from functools import lru_cache

from baliza.catalog.entries import Product
from baliza.catalog.model import Catalog
from baliza.intake.columns import TargetUnit
from baliza.intake.parse.qualifiers import Qualifiers
from baliza.pricing.assessment.evidence.normalise import measure_ratio

_CURRENCIES = ("BRL", "USD", "USc", "pct")
_DOLLARS = {"USD": Decimal(1), "USc": Decimal("0.01")}
_KM = {"km": Decimal(1), "mi": Decimal("1.609344")}
_GJ_PER_MMBTU = Decimal("1.055056")
_NO_PRODUCT = Product(unit="", volume_unit="")
# Ratios are worked to 60 digits. Cutting a result at 40 makes an exact conversion come out exact.
CONVERTED = Context(prec=40)


def target_qualifiers(target: TargetUnit) -> Qualifiers:
    first, _, second = target.unit.partition("/")
    return Qualifiers(currency=first, measure=second) if first in _CURRENCIES else Qualifiers(measure=first)


def full_unit(qualifiers: Qualifiers, target: TargetUnit) -> str:
    """The stated unit without its thousands, completed from the target unit. So 'US$' may give 'USD/m3'."""
    own = target_qualifiers(target)
    currency = qualifiers.currency or own.currency
    measure = qualifiers.measure.removeprefix("1000 ") or own.measure
    if qualifiers.currency == "pct" and not qualifiers.measure:
        return "pct"
    return "/".join(part for part in (currency, measure) if part)


def thousands_factor(qualifiers: Qualifiers, target: TargetUnit) -> Decimal:
    """1000 for a volume stated in thousands, 0.001 for a price of a thousand, and otherwise 1."""
    if not qualifiers.measure.startswith("1000 "):
        return Decimal(1)
    return Decimal("0.001") if target_qualifiers(target).currency else Decimal(1000)


def _measure_factor(catalog: Catalog, target: TargetUnit, given: str, wanted: str) -> Decimal:
    mmbtu = {"MMBtu": Decimal(1), "GJ": 1 / _GJ_PER_MMBTU, "MWh": 1 / catalog.number("mwh-per-mmbtu", date.max)}
    if target.is_gas:
        mmbtu["m3"] = 1 / catalog.number("gas.m3-per-mmbtu", date.max)
    for sizes in (mmbtu, _KM):
        if given in sizes and wanted in sizes:
            return sizes[given] / sizes[wanted]
    return measure_ratio(catalog, target.product or _NO_PRODUCT, given, wanted, date.max)


@lru_cache(maxsize=1024)
def factor_of(catalog: Catalog, qualifiers: Qualifiers, target: TargetUnit) -> Decimal | None:
    """The factor from the stated unit to the target. None if it needs an exchange rate or a missing density."""
    own = target_qualifiers(target)
    factor = thousands_factor(qualifiers, target)
    if own.currency == "pct" and qualifiers == Qualifiers(measure="ppm"):
        return Decimal("0.0001")
    if qualifiers.currency not in ("", own.currency):
        if qualifiers.currency not in _DOLLARS or own.currency not in _DOLLARS:
            return None
        factor *= _DOLLARS[qualifiers.currency] / _DOLLARS[own.currency]
    measure = qualifiers.measure.removeprefix("1000 ")
    if measure in ("", own.measure):
        return factor
    try:
        size = _measure_factor(catalog, target, measure, own.measure)
    except ValueError:
        return None
    return factor / size if own.currency else factor * size
