"""The cost of the US renewable volume obligation, by compliance year."""

from datetime import date
from decimal import Decimal

from baliza.catalog.entries import Computed, RvoStandard
from baliza.catalog.model import Catalog, Version, in_force
from baliza.errors import BadValueError
from baliza.exact import HUNDRED, ZERO
from baliza.messages import Reason, message
from baliza.pricing.model.calculator import Context, Family, Linker, Result
from baliza.pricing.model.figures import ESTIMATE, Figure, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.records.line import line_of

_RINS = ("rin.d3", "rin.d4", "rin.d5", "rin.d6")
_MIDPOINT = "({RIN low @} + {RIN high @}) / 2"  # not shown
_NO_PERCENTAGES = Reason("rvo-standard-empty", "an RVO standard needs `net` or `nested` percentages")
_ONLY_PROPOSED = Reason("note-rvo-proposal", "The weights are EPA's proposal of {day}, as no standard is final yet.")


def _net_weights(standard: RvoStandard) -> tuple[Decimal, ...]:
    """Returns the percentages for D3, D4, D5 and D6, with no category counted inside another."""
    if standard.nested is None:
        if standard.net is None:
            raise BadValueError(_NO_PERCENTAGES())
        return standard.net
    cellulosic, diesel, advanced, total = standard.nested
    return cellulosic, diesel, advanced - cellulosic - diesel, total - advanced + standard.supplemental


class VolumeObligation(Family):
    family = False
    unit = "USc/gal"
    method = message(
        "method-rvo", "sum of each RIN's midpoint times its net weight, as known on the day, for the compliance year"
    )

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.roll = catalog.rolls["vintages"]
        self._standards = {str(year): standards for year, standards in catalog.data.rvo.items()}
        for standards in self._standards.values():
            for standard in standards.values():
                _net_weights(standard)  # refuses a standard with no percentages

    def link(self, linker: Linker) -> None:
        self._midpoints = {rin: linker.formula(_MIDPOINT.replace("RIN", rin), "USc/RIN") for rin in _RINS}

    def _standard(self, year: str, day: date) -> Version[RvoStandard] | None:
        """Returns the year's final standard as known on the day, or else its latest proposal."""
        standards = self._standards.get(year, {})
        final = {known: standard for known, standard in standards.items() if not standard.proposed}
        return in_force(final, day) or in_force(standards, day)

    def compute(self, context: Context, day: date, result: Result) -> None:
        for year in self.periods(day):
            standard = self._standard(year, day)
            detail = message("no-rvo-standard", "none is known for {year}; add its proposal under `rvo`", year=year)
            no_standard = Missing("no-price", message("rvo-standards", "RVO standards"), detail)
            try:
                midpoints = [midpoint(context, rin, day, year) for rin, midpoint in self._midpoints.items()]
            except Missing as missing:
                # Only the current year's price is reported missing, since other vintages may not trade.
                if year == str(day.year):
                    result.lacks(self.name, missing if standard else no_standard)
                continue
            if standard is None:
                result.lacks(self.name, no_standard)
                continue
            figure = self._cost(standard, midpoints, day)
            result.add(line_of(self.name, year, "value", self.unit), figure, self.places, "formula")

    def _cost(self, standard: Version[RvoStandard], midpoints: list[Figure], day: date) -> Figure:
        weights = _net_weights(standard.value)
        value = sum((weight * rin.value for weight, rin in zip(weights, midpoints, strict=True)), ZERO) / HUNDRED
        formula = " + ".join(f"{weight}% * {{{position}}}" for position, weight in enumerate(weights))
        figure = derived(self.name, value, unit=self.unit, day=day, formula=formula, terms=midpoints)
        if standard.value.proposed:
            doubt(figure, ESTIMATE, _ONLY_PROPOSED(day=standard.start))
        return figure
