"""Brings a deal's price to its market's unit, convention and place."""

from __future__ import annotations

from typing import TYPE_CHECKING

from baliza.catalog.entries import Market, Take
from baliza.exact import rounded, trimmed
from baliza.pricing.assessment.measures import price_ratio
from baliza.pricing.assessment.routing import Route
from baliza.pricing.figures import Figure, derived
from baliza.records.submissions import Deal

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation
    from baliza.pricing.linking import Linked, Linker


class WrongConvention(Exception):
    """The deal is a differential and the market outright, or the reverse, and nothing links the two."""


class Normaliser:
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

    def price(self, evaluation: Evaluation, deal: Deal, route: Route, period: str) -> Figure:
        unit = self._product.unit
        figure = Figure(deal.id, deal.price, deal.unit or unit, deal.day, facts=(deal,))
        if figure.unit != unit:
            figure = self._in_own_unit(evaluation, figure)
        steps = self._to_convention(evaluation, deal, figure, period)
        if route.take.plus or route.take.minus:
            steps += [
                (sign, self._step(evaluation, step, deal, ""))
                for sign, step in self._steps_of(route.take, route.origin)
            ]
        if not steps:
            return figure
        value, formula = figure.value, "{0}"
        for position, (sign, step) in enumerate(steps, 1):
            value += sign * step.value
            formula += f" {'+' if sign > 0 else '-'} {{{position}}}"
        return derived(deal.id, value, unit, deal.day, formula, figure, *[step for _, step in steps])

    @staticmethod
    def _step(evaluation: Evaluation, formula: Linked, deal: Deal, period: str) -> Figure:
        def look_up() -> Figure:
            figure = formula(evaluation, "basis", deal.day, period)
            return figure.terms[0] if figure.formula == "{0}" else figure

        return evaluation.kept((formula, deal.day, period), look_up)

    def _in_own_unit(self, evaluation: Evaluation, figure: Figure) -> Figure:
        factor, power = price_ratio(evaluation.catalog, self._product, figure.unit, figure.day)
        formula, value, terms = f"{{0}} * {trimmed(rounded(factor, 10))}", figure.value * factor, [figure]
        if power:
            terms.append(evaluation.inputs.on("fx.usd-brl", figure.day))
            formula, value = f"{formula} {'*' if power > 0 else '/'} {{1}}", value * terms[1].value ** power
        return derived(figure.name, value, self._product.unit, figure.day, formula, *terms)

    def _to_convention(
        self, evaluation: Evaluation, deal: Deal, price: Figure, period: str
    ) -> list[tuple[int, Figure]]:
        market = self._market
        if deal.price_type:
            is_differential = deal.price_type == "differential"
        else:
            is_differential = (
                market.differential if market.outright_from is None else price.value < market.outright_from
            )
        against = period
        if is_differential and market.period_is == "basis" and self._roll:
            against = deal.basis_month or self._roll.periods(deal.day)[0]
        if is_differential == market.differential and against == period:
            return []
        if self.base is None:
            raise WrongConvention("it is a differential" if is_differential else "it is an outright price")
        steps = [(1, self._step(evaluation, self.base, deal, against))] if is_differential else []
        return [*steps, (-1, self._step(evaluation, self.base, deal, period))] if market.differential else steps
