"""The posted prices and futures settlements that markets' differentials are against."""

import re
from datetime import date

from baliza.pricing.model.calculator import Context, InputReader
from baliza.pricing.model.figures import Figure
from baliza.pricing.model.missing import Missing
from baliza.pricing.plan import Plan

_OPERAND = re.compile(r"\{\s*([^\s{}]+)")


def bases_by_market(plan: Plan) -> dict[str, frozenset[str]]:
    """Names the inputs and calculated series in each market's base. Assessed series change only by correction."""

    def can_change(name: str) -> bool:
        if calculators := plan.calculators_of(name):
            return not calculators[0].assessed
        return name in plan.catalog.data.inputs

    found = {}
    for market, versions in plan.catalog.market_versions.items():
        operands = {name for version in versions.values() for name in _OPERAND.findall(version.base)}
        if names := frozenset(filter(can_change, operands)):
            found[market] = names
    return found


class InputsWithLaterBases:
    """Reads an earlier run's inputs, except that each base has the value known now."""

    def __init__(self, earlier: InputReader, *, now: Context, bases: frozenset[str]) -> None:
        self._earlier = earlier
        self._now = now
        self._bases = bases & now.catalog.data.inputs.keys()

    def on(self, name: str, day: date, period: str = "") -> Figure:
        if name in self._bases:
            try:
                return self._now.inputs.on(name, day, period)
            except Missing:
                pass  # a base that has been withdrawn leaves the assessment as it was
        return self._earlier.on(name, day, period)
