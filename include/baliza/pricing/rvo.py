"""The cost of the US renewable volume obligation, by compliance year."""

from __future__ import annotations

from datetime import date
from decimal import Decimal

from baliza.catalog.entries import Computed, RvoStandard
from baliza.catalog.model import Catalog, in_force
from baliza.exact import HUNDRED, ZERO
from baliza.pricing.calculator import Context, Linker, Result
from baliza.pricing.family import Family
from baliza.pricing.figures import Missing, derived
from baliza.records.line import line_of

_RINS = ("rin.d3", "rin.d4", "rin.d5", "rin.d6")


def net_weights(standard: RvoStandard) -> tuple[Decimal, ...]:
    """The percentages for D3, D4, D5 and D6, with none counted inside another."""
    if standard.nested is None:
        if standard.net is None:
            raise ValueError("an RVO standard needs `net` or `nested` percentages")
        return standard.net
    cellulosic, diesel, advanced, total = standard.nested
    return cellulosic, diesel, advanced - cellulosic - diesel, total - advanced + standard.supplemental


class VolumeObligation(Family):
    family = False
    unit = "USc/gal"
    method = "sum of each RIN's midpoint times its net weight, as known on the day, for the compliance year"

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.roll = catalog.rolls["vintages"]
        self._weights = {
            str(year): {known: net_weights(standard) for known, standard in standards.items()}
            for year, standards in catalog.data.rvo.items()
        }

    def link(self, linker: Linker) -> None:
        self._midpoints = {rin: linker.formula(f"({{{rin} low @}} + {{{rin} high @}}) / 2", "USc/RIN") for rin in _RINS}

    def compute(self, context: Context, day: date, result: Result) -> None:
        for year in self.periods(day):
            try:
                version = in_force(self._weights.get(year, {}), day)
                if version is None:
                    raise Missing("RVO standards", f"none is known for {year}")
                midpoints = [midpoint(context, rin, day, year) for rin, midpoint in self._midpoints.items()]
            except Missing as missing:
                if year == str(day.year):
                    result.lacks(self.name, missing)
                continue
            weights = version.value
            value = sum((weight * rin.value for weight, rin in zip(weights, midpoints, strict=True)), ZERO) / HUNDRED
            formula = " + ".join(f"{weight}% * {{{position}}}" for position, weight in enumerate(weights))
            figure = derived(self.name, value, unit=self.unit, day=day, formula=formula, terms=midpoints)
            result.add(line_of(self.name, year, "value", self.unit), figure, self.places, "formula")
