"""Brings a deal's price and volume to its market's unit, tax basis, convention and place."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Market, Product, Take
from baliza.catalog.entries.markets import Taxes
from baliza.catalog.model import Catalog
from baliza.catalog.rates import rate_on
from baliza.errors import BadValueError, BalizaError
from baliza.exact import HUNDRED, ZERO, rounded, trimmed
from baliza.messages import Reason, message
from baliza.names import unknown
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.routing import Match
from baliza.pricing.model.calculator import Context, Linked, Linker
from baliza.pricing.model.figures import Figure, derived
from baliza.pricing.model.missing import Missing
from baliza.records.submissions import Deal

_DOLLARS = {"USD": Decimal(1), "USc": Decimal("0.01")}
_BASIS = message("figure-deal-adjustment", "basis")
_CANNOT_CONVERT = Reason("units-do-not-convert", "cannot convert {given} to {wanted}")
# Whether each stated basis includes ICMS and PIS/COFINS. A tax that it does not mention follows the market.
_ICMS = {"with-taxes": True, "with-icms": True, "without-icms": False, "without-taxes": False}
_PIS_COFINS = {"with-taxes": True, "with-pis-cofins": True, "without-pis-cofins": False, "without-taxes": False}


class Unconvertible(BalizaError):
    """A price cannot be brought to the market's basis."""


class WrongConvention(BalizaError):
    """The deal is a differential and the market outright, or the reverse, and nothing links the two."""


class Adjustment(NamedTuple):
    """A figure to add to a deal's price (sign 1) or take from it (sign -1)."""

    sign: int
    figure: Figure


def _sizes(catalog: Catalog, product: Product, day: date) -> list[dict[str, Decimal]]:
    """Returns groups of measures that convert to each other. A density joins volumes and weights in one group."""
    gallon = catalog.number("litres-per-gallon", day)
    litres = {
        "l": Decimal(1),
        "m3": Decimal(1000),
        "gal": gallon,
        "bbl": gallon * catalog.number("gallons-per-barrel", day),
    }
    if product.railcar_gallons:
        litres["railcar"] = gallon * product.railcar_gallons
    tonnes = {"t": Decimal(1), "kg": Decimal("0.001"), "lb": 1 / catalog.number("pounds-per-tonne", day)}
    if product.density:
        return [litres | {unit: size * 1000 / product.density for unit, size in tonnes.items()}]
    return [litres, tonnes]


def measure_ratio(catalog: Catalog, product: Product, given: str, wanted: str, day: date) -> Decimal:
    """Returns how many of the wanted measure make one of the given: 1000 from m3 to l."""
    if given == wanted:
        return Decimal(1)
    for sizes in _sizes(catalog, product, day):
        if given in sizes and wanted in sizes:
            return sizes[given] / sizes[wanted]
    raise BadValueError(_CANNOT_CONVERT(given=given, wanted=wanted))


def volume_of(catalog: Catalog, deal: Deal) -> Decimal | None:
    """Returns the deal's volume in its product's own measure."""
    if deal.volume is None or not deal.volume_unit:
        return deal.volume
    product = catalog.data.products[deal.product]
    return deal.volume * measure_ratio(
        catalog, product, given=deal.volume_unit, wanted=product.volume_unit, day=deal.day
    )


def price_ratio(catalog: Catalog, product: Product, given: str, day: date) -> tuple[Decimal, int]:
    """Returns the factor that converts a price to the product's unit, and the power of BRL/USD that goes with it."""
    currency, _, measure = given.partition("/")
    own_currency, _, own_measure = product.unit.partition("/")
    if {currency, own_currency} - {"BRL", *_DOLLARS}:
        raise BadValueError(_CANNOT_CONVERT(given=given, wanted=product.unit))
    measures = measure_ratio(catalog, product, given=measure, wanted=own_measure, day=day)
    factor = _DOLLARS.get(currency, 1) / (_DOLLARS.get(own_currency, 1) * measures)
    if own_currency == "BRL" and currency != "BRL":
        return factor, 1
    if currency == "BRL" and own_currency != "BRL":
        return factor, -1
    return factor, 0


def _rate(context: Context, name: str, day: date) -> Figure:
    rate = rate_on(context.catalog, name, day) if name in context.catalog.data.constants else None
    if rate is None or rate.certainty != "known":
        raise Unconvertible(reasons.NO_TAX_RATES)
    return context.constant(name, day)


def _taxes_that_differ(taxes: Taxes, stated: str) -> tuple[bool, bool]:
    """Whether the stated basis differs from the market's in ICMS, and whether in PIS/COFINS."""
    if stated not in _ICMS and stated not in _PIS_COFINS:
        raise Unconvertible(reasons.TAX_BASIS_UNKNOWN)
    has_icms = taxes.icms == "included"
    has_pis_cofins = taxes.pis_cofins == "included"
    # "With taxes" means with those that are levied.
    icms_differs = _ICMS.get(stated, has_icms) != has_icms and (taxes.icms, stated) != ("none", "with-taxes")
    pis_cofins_differs = _PIS_COFINS.get(stated, has_pis_cofins) != has_pis_cofins and taxes.pis_cofins != "none"
    return icms_differs, pis_cofins_differs


def _check_own_basis(taxes: Taxes, stated: str) -> None:
    """Raise unless the stated basis is the market's own."""
    if any(_taxes_that_differ(taxes, stated)):
        raise Unconvertible(reasons.NO_TAX_RATES)


def _on_market_basis(context: Context, taxes: Taxes, price: Figure, *, stated: str, state: str) -> Figure:
    """Converts an outright price to the market's tax basis, for a sale from that state.

    ICMS is a share of the gross price, and PIS/COFINS a fixed sum: net = gross * (1 - ICMS) - PIS/COFINS.
    From 2027 the catalog gives the CBS in its place.
    """
    icms_differs, pis_cofins_differs = _taxes_that_differ(taxes, stated)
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
            raise Unconvertible(reasons.NO_TAX_RATES)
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


def _futures_roll(linker: Linker, market: Market) -> Roll | None:
    """Returns the roll that gives the futures month of the market's base, or None."""
    rolls = linker.catalog.rolls
    if not market.base_roll:
        return rolls.get(market.periods) if market.period_is == "basis" else None
    if market.base_roll not in rolls:
        raise BadValueError(unknown("roll", market.base_roll, rolls))
    return rolls[market.base_roll]


class Normaliser:
    """Normalises deals under one version of a market's terms."""

    def __init__(self, linker: Linker, market: Market) -> None:
        self._market = market
        self._product = linker.catalog.data.products[market.product]
        self._taxes = market.taxes or self._product.taxes
        self._own_type = "differential" if market.differential else "outright"
        self._futures = _futures_roll(linker, market)
        self.has_futures = self._futures is not None
        self._geography = geography = linker.catalog.geography
        self._linker = linker
        self._steps: dict[tuple[Take, str], list[tuple[int, Linked]]] = {}
        self.base = linker.formula(market.base, self._product.unit) if market.base else None
        # Link now, so that a wrong entry is refused when the catalog loads.
        for take in market.takes:
            for origin in take.origins or ("",):
                self._steps_of(take, geography.states.get(origin.removeprefix("state:"), origin))

    def _steps_of(self, take: Take, origin: str) -> list[tuple[int, Linked]]:
        """Returns the formulas that a take adds and subtracts for an origin, each with its sign."""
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

    def base_month(self, period: str, day: date) -> str:
        """Returns the futures month that a period's differential is against on the day."""
        return self._futures.periods(day)[0] if self._futures and self._market.base_roll else period

    def _stated(self, context: Context, deal: Deal) -> Figure:
        """Returns the price as submitted, converted to the market's unit."""
        unit = self._product.unit
        figure = Figure(deal.key, deal.price, unit=deal.unit or unit, day=deal.day, facts=(deal,))
        return figure if figure.unit == unit else self._in_own_unit(context, figure)

    def price(self, context: Context, deal: Deal, match: Match, period: str) -> Figure:
        """Returns the deal's price on the market's basis."""
        stated = self._stated(context, deal)
        is_adjusted = match.take.plus or match.take.minus or deal.tax_basis or deal.basis_month or self._futures
        if deal.price_type == self._own_type and not is_adjusted:
            return stated
        outright_from = match.take.outright_from or self._market.outright_from
        if deal.price_type:
            is_differential = deal.price_type == "differential"
        elif outright_from is None:
            is_differential = self._market.differential
        else:
            is_differential = stated.value < outright_from
        return self._read_as(context, deal, stated, match=match, period=period, is_differential=is_differential)

    def possible_prices(self, context: Context, deal: Deal, match: Match, period: str) -> list[Figure]:
        """Normalises a price of no stated type as an outright price, if it is above zero, and as a differential."""
        stated = self._stated(context, deal)
        prices = []
        failure = None
        for is_differential in self._possible_types(context, stated):
            try:
                prices.append(
                    self._read_as(context, deal, stated, match=match, period=period, is_differential=is_differential)
                )
            except Missing as missing:
                # A reading that lacks its base cannot be tested. That matters unless the gate would refuse it anyway.
                if missing.is_awaited or self._is_plausible(context, stated, is_differential=is_differential):
                    raise
                failure = missing.again()
        if failure and not prices:
            raise failure
        return prices

    def _is_plausible(self, context: Context, stated: Figure, *, is_differential: bool) -> bool:
        product = self._market.product
        bounds = context.catalog.bounds(f"{product}.differential" if is_differential else product, stated.unit)
        return bounds is None or bounds[0] <= stated.value <= bounds[1]

    def _possible_types(self, context: Context, stated: Figure) -> list[bool]:
        """Says, for each way of reading a price, whether it is as a differential."""
        return [False, True] if stated.value > 0 else [True]

    def level_of_base(self, context: Context, deal: Deal, match: Match, period: str) -> Decimal | None:
        """Returns what the deal's price would be had it been done level with the base. None if there is no base."""
        if self._market.differential and deal.price <= 0:
            return ZERO  # it cannot be an outright price, so the base's own level does not matter
        assert self.base
        try:
            base = self._step(context, self.base, deal, self.base_month(period, deal.day))
        except Missing:
            return None
        untaxed = replace(deal, tax_basis="")
        return self._read_as(context, untaxed, base, match=match, period=period, is_differential=False).value

    def prices_in_place(self, context: Context, deal: Deal, period: str) -> list[Decimal]:
        """Returns what a deal's price could be in the market's unit, taxes and convention, before any freight."""
        in_place = Match(Take(), deal.origin)
        try:
            if deal.price_type or self.base is None:
                return [self.price(context, deal, in_place, period).value]
            return [price.value for price in self.possible_prices(context, deal, in_place, period)]
        except (Missing, Unconvertible, WrongConvention):
            return []

    def _read_as(
        self, context: Context, deal: Deal, figure: Figure, *, match: Match, period: str, is_differential: bool
    ) -> Figure:
        unit = self._product.unit
        steps = self._to_convention(context, deal, period, is_differential=is_differential)
        if deal.tax_basis and is_differential:
            _check_own_basis(self._taxes, deal.tax_basis)
        elif deal.tax_basis:
            state = self._geography.state_of(match.origin or next(iter(deal.destinations), ""))
            figure = _on_market_basis(context, self._taxes, figure, stated=deal.tax_basis, state=state)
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
        figure = formula(context, _BASIS, deal.day, period)
        return figure.terms[0] if figure.formula == "{0}" else figure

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

    def _to_convention(self, context: Context, deal: Deal, period: str, *, is_differential: bool) -> list[Adjustment]:
        """Returns the adjustments between outright and differential, or from one futures month to another."""
        market = self._market
        against = period
        if self._futures:
            period = self.base_month(period, deal.day)
            against = period
            if is_differential:
                against = deal.basis_month or self._futures.periods(deal.day)[0]
        elif is_differential and deal.basis_month:
            raise WrongConvention(reasons.IS_AGAINST_FUTURES)
        if is_differential == market.differential and against == period:
            return []
        if self.base is None and is_differential:
            raise WrongConvention(reasons.IS_DIFFERENTIAL)
        if self.base is None:
            raise WrongConvention(reasons.IS_OUTRIGHT)
        steps = []
        if is_differential:
            steps.append(Adjustment(1, self._step(context, self.base, deal, against)))
        if market.differential:
            steps.append(Adjustment(-1, self._step(context, self.base, deal, period)))
        return steps
