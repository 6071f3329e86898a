"""Brings a price on another tax basis to its market's."""

from datetime import date
from decimal import Decimal

from baliza.catalog.entries.markets import Taxes
from baliza.exact import HUNDRED
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import Figure, derived

UNKNOWN_BASIS = "its tax basis is not known: say with or without taxes, ICMS or PIS/COFINS"
NO_RATES = "it is on another tax basis, and the rates to convert it are not known"
# Whether each stated basis has ICMS and PIS/COFINS inside. What it does not mention is as the market has it.
_ICMS = {"with-taxes": True, "with-icms": True, "without-icms": False, "without-taxes": False}
_PIS_COFINS = {"with-taxes": True, "with-pis-cofins": True, "without-pis-cofins": False, "without-taxes": False}


class Unconvertible(Exception):
    """A price cannot be brought to the market's basis. The message says why."""


def _rate(context: Context, name: str, day: date) -> Figure:
    entry = context.catalog.data.constants.get(name)
    if entry is None or (entry.known_until and day > entry.known_until):
        raise Unconvertible(NO_RATES)
    return context.constant(name, day)


def _changes(taxes: Taxes, stated: str) -> tuple[bool, bool]:
    """Whether the stated basis differs from the market's in ICMS, and whether in PIS/COFINS."""
    if stated not in _ICMS and stated not in _PIS_COFINS:
        raise Unconvertible(UNKNOWN_BASIS)
    has_icms = taxes.icms == "included"
    has_pis_cofins = taxes.pis_cofins == "included"
    # "With taxes" means with those that are levied.
    icms_differs = _ICMS.get(stated, has_icms) != has_icms and (taxes.icms, stated) != ("none", "with-taxes")
    pis_cofins_differs = _PIS_COFINS.get(stated, has_pis_cofins) != has_pis_cofins and taxes.pis_cofins != "none"
    return icms_differs, pis_cofins_differs


def check_own_basis(taxes: Taxes, stated: str) -> None:
    """Raise unless the stated basis is the market's own."""
    if any(_changes(taxes, stated)):
        raise Unconvertible(NO_RATES)


def on_market_basis(context: Context, taxes: Taxes, price: Figure, *, stated: str, state: str) -> Figure:
    """An outright price with the market's taxes inside, for a sale from that state.

    ICMS is a share of the gross price, and PIS/COFINS a fixed sum: net = gross * (1 - ICMS) - PIS/COFINS.
    """
    icms_differs, pis_cofins_differs = _changes(taxes, stated)
    if not (icms_differs or pis_cofins_differs):
        return price
    wants_icms = taxes.icms == "included"
    has_icms = wants_icms != icms_differs
    terms = [price]
    value = price.value
    formula = "{0}"
    share_left = Decimal(1)
    if has_icms or wants_icms:
        if taxes.icms_state and state != taxes.icms_state:
            raise Unconvertible(NO_RATES)
        terms.append(_rate(context, taxes.icms_rate, price.day))
        share_left -= terms[1].value / HUNDRED
    if has_icms:
        value *= share_left
        formula += " * (1 - {1} / 100)"
    if pis_cofins_differs:
        levy = _rate(context, taxes.pis_cofins_rate, price.day)
        is_added = taxes.pis_cofins == "included"
        value += levy.value if is_added else -levy.value
        formula = f"({formula} {'+' if is_added else '-'} {{{len(terms)}}})"
        terms.append(levy)
    if wants_icms:
        value /= share_left
        formula += " / (1 - {1} / 100)"
    return derived(price.name, value, unit=price.unit, day=price.day, formula=formula, terms=terms)
