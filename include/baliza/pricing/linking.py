"""Resolves a formula's {references} to constants, inputs and other prices.

A price is written {series [field] [unit] [@ | @roll | @+roll] [before | covering]}.
"""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from baliza.names import unknown
from baliza.pricing.calculator import Calculator, Shape
from baliza.pricing.expressions import Expression
from baliza.pricing.figures import Figure, Missing

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation
    from baliza.pricing.plan import Plan

Lookup = Callable[["Evaluation", date, str], Figure]


class Resolved(NamedTuple):
    unit: str
    lookup: Lookup


class Linked:
    """A formula whose references are resolved."""

    def __init__(self, expression: Expression, lookups: list[Lookup], unit: str) -> None:
        self._evaluate = expression.evaluate
        self._template = expression.template
        self._lookups = lookups
        self._unit = unit

    def __call__(
        self, evaluation: Evaluation, name: str, day: date, period: str = "", price: Figure | None = None
    ) -> Figure:
        terms = tuple([price if lookup is _price else lookup(evaluation, day, period) for lookup in self._lookups])
        flags, values = 0, []
        for term in terms:
            assert term is not None
            flags |= term.flags
            values.append(term.value)
        try:
            value = self._evaluate(values)
        except ArithmeticError:
            raise Missing(name, "its formula divides by zero") from None
        return Figure(name, value, self._unit, day, flags, self._template, terms)  # type: ignore[arg-type]


def _price(evaluation: Evaluation, day: date, period: str) -> Figure:
    raise AssertionError("{price} is given by the caller")


class Linker:
    """Links formulas for one calculator, and notes on it what they depend on."""

    def __init__(self, plan: Plan, user: Calculator | None) -> None:
        self.plan = plan
        self.catalog = plan.catalog
        self.user = user

    def formula(self, text: str, unit: str, price_unit: str = "") -> Linked:
        resolved = {"price": Resolved(price_unit, _price)} if price_unit else {}

        def unit_of(reference: str) -> str:
            if reference not in resolved:
                resolved[reference] = self._resolve(reference)
            return resolved[reference].unit

        expression = Expression(text, unit, unit_of)
        return Linked(expression, [resolved[reference].lookup for reference in expression.references], unit)

    def _resolve(self, reference: str) -> Resolved:
        name, *words = reference.split() or [""]
        data = self.catalog.data
        if name in data.constants and not words:
            return Resolved(data.constants[name].unit, lambda evaluation, day, _: evaluation.constant(name, day))
        if self.user is None:
            raise ValueError(unknown("constant", name, data.constants))
        self.user.inputs.add(name)
        period_of = self._period(next((word for word in words if word.startswith("@")), ""))
        timing = next((word for word in words if word in ("before", "covering")), "")
        wanted = {word for word in words if word != timing and not word.startswith("@")}
        if name in data.inputs and name not in data.markets:
            if wanted - {"value", data.inputs[name].unit}:
                raise ValueError(f"mismatched units or field: {name} is a value in {data.inputs[name].unit}")
            return Resolved(
                data.inputs[name].unit,
                lambda evaluation, day, period: evaluation.inputs.on(name, day, period_of(day, period)),
            )
        source, (field, unit) = self._owner(name, wanted)
        (self.user.looks_back_on if timing == "before" else self.user.needs).add(source)
        quoted = name in data.inputs

        def lookup(evaluation: Evaluation, day: date, period: str) -> Figure:
            period = period_of(day, period)
            line = (name, period, field, unit)
            if quoted:
                return evaluation.price_or_quote(source, line, day)
            return evaluation.price(source, line, day, timing)

        return Resolved(unit, lookup)

    def _owner(self, series: str, wanted: set[str]) -> tuple[Calculator, Shape]:
        offered = [(source, shape) for source in self.plan.calculators_of(series) for shape in source.shapes]
        if not offered:
            known = [*self.plan.series_names, *self.catalog.data.inputs, *self.catalog.data.constants]
            raise ValueError(unknown("series", series, known))
        matches = [(source, shape) for source, shape in offered if wanted <= set(shape)]
        matches = [match for match in matches if match[1].field == "value"] or matches
        if len(matches) != 1:
            choices = ", ".join(" ".join(shape) for _, shape in offered)
            raise ValueError(f"name one field and unit of {series}: {choices}")
        return matches[0]

    def _period(self, word: str) -> Callable[[date, str], str]:
        if word in ("", "@"):
            return (lambda _, period: period) if word else (lambda _, __: "")
        name = word.lstrip("@+")
        if name not in self.catalog.rolls:
            raise ValueError(unknown("roll", name, self.catalog.rolls))
        periods = self.catalog.rolls[name].periods
        if word.startswith("@+"):
            return lambda day, period: max(period, periods(day)[0])
        return lambda day, _: periods(day)[0]
