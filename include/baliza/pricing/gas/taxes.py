"""Adds ICMS and the federal tax to a net price of piped gas."""

from datetime import date
from decimal import Decimal
from typing import Literal

from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED

PIS_COFINS = "retail.pis-cofins"
# PIS/COFINS is a share of the gross price: with ICMS in its base if joint, and without if sequential.
# The CBS, which follows it, is added on the net.
GrossUp = Literal["joint", "sequential", "cbs"]


def last_day_of_pis_cofins(catalog: Catalog) -> date:
    entry = catalog.data.constants.get(PIS_COFINS)
    return entry.ends if entry and entry.ends else date.max


def usual_gross_up(catalog: Catalog, day: date) -> GrossUp:
    """Returns how taxes are added on a day, where nothing names a rule."""
    if day > last_day_of_pis_cofins(catalog):
        return "cbs"
    return "sequential" if catalog.number("retail.sequential-gross-up", day) else "joint"


def grossed_up(net: Decimal, rule: GrossUp, *, icms_pct: Decimal, federal_pct: Decimal) -> Decimal:
    after_icms = 1 - icms_pct / HUNDRED
    federal = federal_pct / HUNDRED
    if rule == "cbs":
        return net / after_icms + net * federal
    if rule == "sequential":
        return net / (after_icms * (1 - federal))
    return net / (after_icms - federal)
