"""Converts a submission's volume and price to its product's own units."""

from datetime import date
from decimal import Decimal

from baliza.catalog.entries import Product
from baliza.catalog.model import Catalog
from baliza.records.submissions import Deal

_DOLLARS = {"USD": Decimal(1), "USc": Decimal("0.01")}


def _sizes(catalog: Catalog, product: Product, day: date) -> list[dict[str, Decimal]]:
    """Groups of measures that convert to each other. A density joins volumes and weights."""
    gallon = catalog.number("litres-per-gallon", day)
    litres = {
        "l": Decimal(1),
        "m3": Decimal(1000),
        "gal": gallon,
        "bbl": gallon * catalog.number("gallons-per-barrel", day),
    }
    if product.railcar_gallons:
        litres["railcar"] = gallon * product.railcar_gallons
    tonnes = {"t": Decimal(1), "kg": Decimal("0.001"), "lb": 1 / catalog.number("pounds-per-tonne", day)}
    if product.density:
        return [litres | {unit: size * 1000 / product.density for unit, size in tonnes.items()}]
    return [litres, tonnes]


def measure_ratio(catalog: Catalog, product: Product, given: str, wanted: str, day: date) -> Decimal:
    """How many of the wanted measure make one of the given."""
    if given == wanted:
        return Decimal(1)
    for sizes in _sizes(catalog, product, day):
        if given in sizes and wanted in sizes:
            return sizes[given] / sizes[wanted]
    raise ValueError(f"cannot convert {given} to {wanted}")


def volume_of(catalog: Catalog, deal: Deal) -> Decimal | None:
    """The deal's volume in its product's own measure."""
    if deal.volume is None or not deal.volume_unit:
        return deal.volume
    product = catalog.data.products[deal.product]
    return deal.volume * measure_ratio(
        catalog, product, given=deal.volume_unit, wanted=product.volume_unit, day=deal.day
    )


def price_ratio(catalog: Catalog, product: Product, given: str, day: date) -> tuple[Decimal, int]:
    """The factor to the product's unit, and the power of BRL/USD that it must also be multiplied by."""
    currency, _, measure = given.partition("/")
    own_currency, _, own_measure = product.unit.partition("/")
    if {currency, own_currency} - {"BRL", *_DOLLARS}:
        raise ValueError(f"cannot convert {given} to {product.unit}")
    measures = measure_ratio(catalog, product, given=measure, wanted=own_measure, day=day)
    factor = _DOLLARS.get(currency, 1) / (_DOLLARS.get(own_currency, 1) * measures)
    if own_currency == "BRL" and currency != "BRL":
        return factor, 1
    if currency == "BRL" and own_currency != "BRL":
        return factor, -1
    return factor, 0
