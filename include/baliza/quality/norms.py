"""What the catalog expects of a value: its plausible range, and how far it may jump."""

from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from baliza.catalog.bounds import is_tested_for_jumps, near_zero
from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.pricing.gas.forecast import curve_bounds
from baliza.records.benchmarks import CurvePoint, Quote
from baliza.records.fact import Fact
from baliza.records.gas import Contract, TransportCharge
from baliza.records.submissions import Deal, FreightSubmission

_BRENT_PERCENT = (Decimal(0), Decimal(40))
_ANY_PRICE = (Decimal(1), Decimal(900))


class Norm(NamedTuple):
    """A row's value, and the limits that the gate holds it to."""

    value: Decimal | None = None
    bounds: Range | None = None
    jump: Range | None = None  # the ratios to the previous value that warn, and that block
    near_zero: Decimal | None = None  # for a price that can be negative


class Norms:
    """The catalog's limits on the day of a gate."""

    def __init__(self, catalog: Catalog, today: date) -> None:
        self.catalog = catalog
        self.default_jump = (catalog.number("gate.jump-warns", today), catalog.number("gate.jump-blocks", today))
        self._with_differentials = {market.product for market in catalog.data.markets.values() if market.differential}
        self._limits_of_input = cache(self._work_out_limits)

    def of_input(self, name: str, value: Decimal, times: Decimal = Decimal(1)) -> Norm:
        """Returns the norm of a catalog input's value. Multiplying by `times` puts the value in the input's unit."""
        limits = self._limits_of_input(name, times)
        return Norm(value, limits.bounds, limits.jump, limits.near_zero)

    def _work_out_limits(self, name: str, times: Decimal) -> Norm:
        entry = self.catalog.data.inputs.get(name)
        if entry is None:
            return Norm(bounds=_ANY_PRICE)
        bounds = self.catalog.bounds(name, entry.unit)
        if bounds:
            low, high = bounds
            bounds = (low / times, high / times)
        if entry.frequency == "parameter" or not is_tested_for_jumps(self.catalog.data, name, entry.unit):
            return Norm(bounds=bounds)
        near = near_zero(self.catalog.data, name, entry.unit)
        return Norm(bounds=bounds, jump=entry.jump or self.default_jump, near_zero=near)

    def of_transport(self, charge: Decimal) -> Norm:
        """Returns the norm of a desk's transport tariff, or of a surcharge of either sign."""
        return Norm(abs(charge), self.catalog.bounds("transport", "BRL/MMBtu"))

    def of_deal(self, deal: Deal) -> Norm:
        """Returns a deal's norm. A price that may be outright or a differential gets bounds that span both."""
        unit = deal.unit or self.catalog.data.products[deal.product].unit
        outright = self.catalog.bounds(deal.product, unit)
        differential = self.catalog.bounds(f"{deal.product}.differential", unit)
        if deal.price_type == "outright" or not (outright and differential):
            return Norm(deal.price, outright)
        if deal.price_type == "differential" or deal.product in self._with_differentials:
            lows, highs = zip(differential, outright, strict=True)
            return Norm(deal.price, (min(lows), max(highs)))
        return Norm(deal.price, outright)


def no_norm(norms: Norms, row: Fact) -> Norm:
    """Returns a norm with no limits, for rows that hold no figure."""
    return Norm()


def desk_norm(norms: Norms, row: Fact) -> Norm:
    """The norm of a row from one of the desk's own tables, or from a source that stands in for one."""
    match row:
        case Quote():
            return norms.of_input(row.series, row.value)
        case TransportCharge():
            return norms.of_transport(row.value)
        case FreightSubmission():
            return Norm(row.price, norms.catalog.bounds("freight.road.rate", "BRL/m3"))
        case Deal():
            return norms.of_deal(row)
        case Contract():
            return Norm(row.brent_pct, _BRENT_PERCENT)
        case CurvePoint():
            return Norm(row.value, curve_bounds(norms.catalog, row.series))
    return Norm()
