"""Brings a deal's price to its market's unit, convention and place."""

from __future__ import annotations

from typing import NamedTuple

from baliza.catalog.entries import Market, Take
from baliza.exact import rounded, trimmed
from baliza.pricing.assessment.measures import price_ratio
from baliza.pricing.assessment.routing import Match
from baliza.pricing.calculator import Context, Linked, Linker
from baliza.pricing.figures import Figure, derived
from baliza.records.submissions import Deal


class WrongConvention(Exception):
    """The deal is a differential and the market outright, or the reverse, and nothing links the two."""


class Adjustment(NamedTuple):
    """A figure to add to a deal's price (sign 1) or take from it (sign -1)."""

    sign: int
    figure: Figure


class Normaliser:
    """Normalises deals under one version of a market's terms."""

    def __init__(self, linker: Linker, market: Market) -> None:
        self._market = market
        self._product = linker.catalog.data.products[market.product]
        self._roll = linker.catalog.rolls.get(market.periods)
        self._geography = geography = linker.catalog.geography
        self._linker = linker
        self._steps: dict[tuple[Take, str], list[tuple[int, Linked]]] = {}
        self.base = linker.formula(market.base, self._product.unit) if market.base else None
        # Link now, so that a wrong entry is refused when the catalog loads.
        for take in market.takes:
            for origin in take.origins or ("",):
                self._steps_of(take, geography.states.get(origin.removeprefix("state:"), origin))

    def _steps_of(self, take: Take, origin: str) -> list[tuple[int, Linked]]:
        """The formulas that a take adds and subtracts for an origin, each with its sign."""
        if (take, origin) not in self._steps:
            state = self._geography.states.get(self._geography.state_of(origin), "")
            self._steps[take, origin] = [
                (sign, self._linker.formula(self._filled(text, origin, state), self._product.unit))
                for sign, texts in ((1, take.plus), (-1, take.minus))
                for text in texts
            ]
        return self._steps[take, origin]

    def _filled(self, text: str, origin: str, state: str) -> str:
        return text.replace("<origin>", origin).replace("<state>", state).replace("<product>", self._market.product)

    def price(self, context: Context, deal: Deal, match: Match, period: str) -> Figure:
        """The deal's price as the market states prices."""
        unit = self._product.unit
        figure = Figure(deal.key, deal.price, unit=deal.unit or unit, day=deal.day, facts=(deal,))
        if figure.unit != unit:
            figure = self._in_own_unit(context, figure)
        steps = self._to_convention(context, deal, figure, period)
        if match.take.plus or match.take.minus:
            steps += [
                Adjustment(sign, self._step(context, step, deal, ""))
                for sign, step in self._steps_of(match.take, match.origin)
            ]
        if not steps:
            return figure
        value = figure.value
        formula = "{0}"
        for position, (sign, step) in enumerate(steps, 1):
            value += sign * step.value
            formula += f" {'+' if sign > 0 else '-'} {{{position}}}"
        return derived(
            deal.key, value, unit=unit, day=deal.day, formula=formula, terms=[figure, *[step for _, step in steps]]
        )

    @staticmethod
    def _step(context: Context, formula: Linked, deal: Deal, period: str) -> Figure:
        def look_up() -> Figure:
            figure = formula(context, "basis", deal.day, period)
            return figure.terms[0] if figure.formula == "{0}" else figure

        return context.kept((formula, deal.day, period), look_up)

    def _in_own_unit(self, context: Context, figure: Figure) -> Figure:
        factor, power = price_ratio(context.catalog, self._product, figure.unit, figure.day)
        formula = f"{{0}} * {trimmed(rounded(factor, 10))}"
        value = figure.value * factor
        terms = [figure]
        if power:
            rate = context.inputs.on("fx.usd-brl", figure.day)
            terms.append(rate)
            formula += " * {1}" if power > 0 else " / {1}"
            value *= rate.value**power
        return derived(figure.name, value, unit=self._product.unit, day=figure.day, formula=formula, terms=terms)

    def _to_convention(self, context: Context, deal: Deal, price: Figure, period: str) -> list[Adjustment]:
        """What turns an outright price into a differential, or the reverse, or moves it to another basis month."""
        market = self._market
        if deal.price_type:
            is_differential = deal.price_type == "differential"
        elif market.outright_from is None:
            is_differential = market.differential
        else:
            is_differential = price.value < market.outright_from
        against = period
        if is_differential and market.period_is == "basis" and self._roll:
            against = deal.basis_month or self._roll.periods(deal.day)[0]
        if is_differential == market.differential and against == period:
            return []
        if self.base is None:
            raise WrongConvention("it is a differential" if is_differential else "it is an outright price")
        steps = []
        if is_differential:
            steps.append(Adjustment(1, self._step(context, self.base, deal, against)))
        if market.differential:
            steps.append(Adjustment(-1, self._step(context, self.base, deal, period)))
        return steps
