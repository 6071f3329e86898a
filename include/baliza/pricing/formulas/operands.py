"""Resolves a formula's {operands} to constants, inputs, quotes and other prices.

A price is written {series [field] [unit] [@ | @roll | @+roll] [before | covering]}.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple, Protocol

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.messages import Reason, Text, message, series_name
from baliza.names import unknown
from baliza.pricing.formulas.expressions import Expression
from baliza.pricing.model.calculator import Calculator, Context, Shape
from baliza.pricing.model.figures import Figure
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.rates import flagged_rate
from baliza.records.benchmarks import Quote
from baliza.records.line import Line, line_of

Lookup = Callable[[Context, date, str], Figure]
_INPUT_IS_A_VALUE = Reason("operand-is-an-input", "mismatched units or field: {input} is a value in {unit}")
_NAME_ONE_SHAPE = Reason("operand-is-ambiguous", "name one field and unit of {series}: {choices}")
_NAMES_SUCCESSOR = Reason("formula-names-successor", "{tax} becomes {successor} when it ends, so name {tax} alone")


class Directory(Protocol):
    """The calculators that a formula may name."""

    catalog: Catalog
    calculators: list[Calculator]

    @property
    def series_names(self) -> list[str]: ...

    def calculators_of(self, series: str) -> list[Calculator]: ...


class Resolved(NamedTuple):
    """An operand's unit, and how to find its figure for a day and period."""

    unit: str
    lookup: Lookup


class LinkedFormula:
    """A formula whose operands are resolved."""

    def __init__(self, expression: Expression, lookups: list[Lookup], unit: str) -> None:
        self._evaluate = expression.evaluate
        self._template = expression.template
        self._lookups = lookups
        self._unit = unit

    def __call__(
        self, context: Context, name: Text, day: date, period: str = "", price: Figure | None = None
    ) -> Figure:
        terms = []
        values = []
        flags = 0
        for lookup in self._lookups:
            term = price if lookup is _price else lookup(context, day, period)
            assert term is not None
            terms.append(term)
            values.append(term.value)
            flags |= term.flags
        try:
            value = self._evaluate(values)
        except ArithmeticError:
            subject = series_name(name) if isinstance(name, str) else name
            raise Missing("no-price", subject, message("divides-by-zero", "its formula divides by zero")) from None
        return Figure(name, value, unit=self._unit, day=day, flags=flags, formula=self._template, terms=tuple(terms))


def _price(context: Context, day: date, period: str) -> Figure:
    raise AssertionError("{price} is given by the caller")


def _is_for_another_period(figure: Figure, market: Calculator, period: str) -> bool:
    """A quote that names no period is for the vintage of its own year, or for the front month of its own day."""
    quote = figure.facts[0] if figure.facts else None
    if not isinstance(quote, Quote) or quote.period or not period:
        return False
    is_vintage = period.isdecimal()
    if is_vintage:
        return period != str(quote.day.year)
    return period != market.periods(quote.day)[0]


class OperandReader:
    """Reads the operands that need more than a look-up: rates that run out, and markets that the desk also quotes."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def rate(self, name: str, day: date) -> Figure:
        return flagged_rate(self._context, name, day)

    def price_or_quote(self, market: Calculator, line: Line, day: date) -> Figure:
        """Returns the market's price, or a newer quote for the same period. Raises Missing."""
        figure = self._newest(market, line, day, quoted_periods=[line.period, ""])
        if not _is_for_another_period(figure, market, line.period):
            return figure
        try:
            return self._newest(market, line, day, quoted_periods=[line.period])
        except Missing as missing:
            if missing.is_awaited:
                raise
            detail = message("nothing-for-period", "no price or quote is for {period}", period=line.period)
            raise Missing(
                "not-supplied", series_name(line.series), detail, source="quotes", topic=line.series
            ) from None

    def _newest(self, market: Calculator, line: Line, day: date, *, quoted_periods: Iterable[str]) -> Figure:
        """Returns the newest of the market's price and the quotes for these periods. The price wins a tie."""
        found = []
        failure = None
        try:
            found.append(self._context.price(market, line, day))
        except Missing as missing:
            if missing.is_awaited:
                raise
            failure = missing.again()
        for period in quoted_periods:
            if found and found[0].day == day:
                break
            with suppress(Missing):
                found.append(self._context.inputs.on(line.series, day, period))
        if not found:
            assert failure
            raise failure.again()
        return max(found, key=lambda figure: figure.day)


class FormulaLinker:
    """Links the formulas of one calculator, and records on the calculator what they depend on."""

    def __init__(self, directory: Directory, user: Calculator | None) -> None:
        self._directory = directory
        self.catalog = directory.catalog
        self.user = user

    @property
    def calculators(self) -> Sequence[Calculator]:
        return self._directory.calculators

    def formula(self, text: str, unit: str, price_unit: str = "") -> LinkedFormula:
        resolved = {"price": Resolved(price_unit, _price)} if price_unit else {}

        def unit_of(operand: str) -> str:
            if operand not in resolved:
                resolved[operand] = self._resolve(operand)
            return resolved[operand].unit

        expression = Expression(text, unit, unit_of)
        self._check_taxes(expression.operands)
        return LinkedFormula(expression, [resolved[operand].lookup for operand in expression.operands], unit)

    def _check_taxes(self, operands: Sequence[str]) -> None:
        """Refuses a formula that names a tax and its successor, which would count the successor twice."""
        constants = self.catalog.data.constants
        for name in operands:
            if name in constants and constants[name].successor in operands:
                raise BadValueError(_NAMES_SUCCESSOR(tax=name, successor=constants[name].successor))

    def _resolve(self, operand: str) -> Resolved:
        name, *words = operand.split() or [""]
        data = self.catalog.data
        if name in data.constants and not words:
            constant = data.constants[name]
            if constant.known_until or constant.ends:
                return Resolved(constant.unit, lambda context, day, _: context.shared(OperandReader).rate(name, day))
            return Resolved(constant.unit, lambda context, day, _: context.constant(name, day))
        if self.user is None:
            raise BadValueError(unknown("constant", name, data.constants))
        self.user.inputs.add(name)
        period_of = self._period(next((word for word in words if word.startswith("@")), ""))
        timing = next((word for word in words if word in ("before", "covering")), "")
        wanted = {word for word in words if word != timing and not word.startswith("@")}
        if name in data.inputs and name not in data.markets:
            if wanted - {"value", data.inputs[name].unit}:
                raise BadValueError(_INPUT_IS_A_VALUE(input=name, unit=data.inputs[name].unit))
            return Resolved(
                data.inputs[name].unit,
                lambda context, day, period: context.inputs.on(name, day, period_of(day, period)),
            )
        owner, (field, unit) = self._owner(name, wanted)
        if timing == "before":
            self.user.looks_back_on.add(owner)
        else:
            self.user.needs.add(owner)
        if timing == "covering":
            self.user.looks_ahead_on.add(owner)
        quoted = name in data.inputs

        def lookup(context: Context, day: date, period: str) -> Figure:
            line = line_of(name, period_of(day, period), field, unit)
            if quoted:
                return context.shared(OperandReader).price_or_quote(owner, line, day)
            return context.price(owner, line, day, timing)

        return Resolved(unit, lookup)

    def _owner(self, series: str, wanted: set[str]) -> tuple[Calculator, Shape]:
        """Finds the one calculator and shape of the series that have the wanted field and unit."""
        offered = [(owner, shape) for owner in self._directory.calculators_of(series) for shape in owner.shapes]
        if not offered:
            known = [*self._directory.series_names, *self.catalog.data.inputs, *self.catalog.data.constants]
            raise BadValueError(unknown("series", series, known))
        matches = [(owner, shape) for owner, shape in offered if wanted <= set(shape)]
        matches = [(owner, shape) for owner, shape in matches if shape.field == "value"] or matches
        if len(matches) != 1:
            choices = ", ".join(" ".join(shape) for _, shape in offered)
            raise BadValueError(_NAME_ONE_SHAPE(series=series, choices=choices))
        return matches[0]

    def _period(self, word: str) -> Callable[[date, str], str]:
        """Returns a function that gives the operand's period from the day and the period being priced."""
        if not word:
            return lambda _, __: ""
        if word == "@":
            return lambda _, period: period
        name = word.lstrip("@+")
        if name not in self.catalog.rolls:
            raise BadValueError(unknown("roll", name, self.catalog.rolls))
        periods = self.catalog.rolls[name].periods
        if word.startswith("@+"):
            return lambda day, period: max(period, periods(day)[0])
        return lambda day, _: periods(day)[0]
