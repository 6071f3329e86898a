"""A month's bill for one gas contract, line by line. An invoice and a budget differ only in their inputs.

Each formula here is also valid in a spreadsheet, which is how a workbook gets its live formulas.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from baliza.calendars.days import days_between, month_end
from baliza.exact import HUNDRED, ZERO, rounded
from baliza.messages import Reason, Text, column_name, marked, message, month, term
from baliza.pricing.gas.contracts import ContractInputs, tranche_prices
from baliza.pricing.gas.taxes import GrossUp, grossed_up, last_day_of_pis_cofins
from baliza.pricing.gas.terms import ContractRows
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import PARTIAL, Figure, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.records.fact import Fact
from baliza.records.gas import Contract, GasVolume

NET = marked("net")
TAXES = marked("taxes")
TAKE_OR_PAY = marked("take-or-pay")
TOTAL = marked("total")
INVOICED = marked("invoiced")
DIFFERENCE = marked("difference")
_PRICE_PLACES = 4
_CENTAVOS = 2
# A slip that a supplier may have made. "" is none.
Slip = Literal["", "no-heating-value", "last-price", "no-tranches", "joint-taxes"]

_METERED = message("figure-metered-volume", "metered volume")
_HEATING_VALUE = message("figure-heating-value", "heating value")
_BILLED_VOLUME = message("figure-billed-volume", "billed volume")
_DAILY_QUANTITY = message("figure-daily-quantity", "daily quantity")
_QUANTITY = message("figure-quantity", "quantity of the days in force")
_END_OF_TRANCHE = Reason("figure-end-of-tranche", "end of tranche {number}")
_LEAST_TAKEN = message("figure-least-taken", "volume to take or pay")
_RATES = {"icms_pct": "ICMS", "pis_cofins_pct": "PIS/COFINS", "cbs_pct": "CBS"}
_TAX_FORMULAS: dict[GrossUp, str] = {
    "joint": "{0} / (1 - {1}% - {2}%)",
    "sequential": "{0} / (1 - {1}%) / (1 - {2}%)",
    "cbs": "{0} / (1 - {1}%) + {0} * {2}%",
}
_VOLUME = message("figure-volume", "volume")
_PRICE = message("figure-price", "price")
_TRANCHE = Reason("item-tranche", "tranche {number}")
_WITH_TAXES = message("figure-with-taxes", "net with taxes")
_NO_HEATING_VALUE = message("note-no-heating-value", "No heating value is loaded, so the volume is billed as metered.")
_NO_CBS = Reason(
    "note-contract-lacks-cbs", "PIS/COFINS has ended, and {contract} has no {column} yet. The CBS is left out."
)


class BillLine(NamedTuple):
    item: str
    amount: Figure
    volume: Figure | None = None
    price: Figure | None = None

    @property
    def title(self) -> Text:
        return self.amount.name

    @property
    def is_empty(self) -> bool:
        """Whether it has no volume. Only a workbook shows such a line, since a reader may change the volume there."""
        return self.volume is not None and not self.volume.value


class _Period(NamedTuple):
    """The days of a month on which one row of a contract's terms is in force."""

    terms: Contract
    days: int


def periods_in(contracts: ContractRows, contract: str, first: date) -> list[_Period]:
    """Returns a contract's terms in the month that starts on `first`, in order. It is empty if none is in force."""
    own = {row.key: row for row in contracts.rows if row.contract == contract}
    own_rows = ContractRows(list(own.values()))
    days = Counter(row.key for day in days_between(first, month_end(first)) for row in own_rows.in_force(day))
    return [_Period(own[key], count) for key, count in days.items()]


def sum_of(name: Text, figures: Sequence[Figure]) -> Figure:
    """Adds amounts in reais."""
    formula = " + ".join(f"{{{position}}}" for position in range(len(figures)))
    total = sum((figure.value for figure in figures), ZERO)
    return derived(name, total, unit="BRL", day=figures[0].day, formula=formula, terms=figures)


def difference_of(name: Text, one: Figure, other: Figure) -> Figure:
    """Subtracts one amount in reais from another."""
    value = one.value - other.value
    return derived(name, value, unit="BRL", day=one.day, formula="round({0} - {1}, 2)", terms=[one, other])


class Biller:
    """Works out one contract's bill for one month."""

    def __init__(
        self,
        context: Context,
        contracts: ContractRows,
        first: date,
        *,
        inputs_of: Callable[[Contract], ContractInputs],
        slip: Slip = "",
    ) -> None:
        self._context = context
        self._contracts = contracts
        self._first = first
        self._inputs_of = inputs_of
        self._slip = slip
        self._quantities: dict[str, Figure] = {}

    def _given(self, name: Text, value: Decimal, unit: str, fact: Fact) -> Figure:
        return Figure(name, value, unit=unit, day=self._first, facts=(fact,))

    def _worked(self, name: Text, value: Decimal, unit: str, formula: str, *terms: Figure) -> Figure:
        return derived(name, value, unit=unit, day=self._first, formula=formula, terms=terms)

    def _rounded(self, figure: Figure, places: int) -> Figure:
        value = rounded(figure.value, places)
        result = self._worked(figure.name, value, figure.unit, f"round({figure.formula}, {places})", *figure.terms)
        result.facts = figure.facts
        return result

    def _volume(self, name: Text, value: Decimal, formula: str, *terms: Figure) -> Figure:
        return self._rounded(self._worked(name, value, "m3", formula, *terms), 0)

    def _billed_volume(self, month_volume: GasVolume, *, is_planned: bool) -> Figure:
        metered = self._given(_METERED, month_volume.volume, "m3", month_volume)
        if month_volume.kcal_m3 is None or self._slip == "no-heating-value":
            billed = self._volume(_BILLED_VOLUME, metered.value, "{0}", metered)
            if not is_planned:
                doubt(billed, PARTIAL, _NO_HEATING_VALUE)
            return billed
        heat = self._given(_HEATING_VALUE, month_volume.kcal_m3, "kcal/m3", month_volume)
        standard = self._context.constant("gas.invoice.kcal-per-m3", self._first)
        value = metered.value * heat.value / standard.value
        return self._volume(_BILLED_VOLUME, value, "{0} * {1} / {2}", metered, heat, standard)

    def _split(self, billed: Figure, periods: list[_Period]) -> list[Figure]:
        """Splits a month's volume by days. The last period takes what the others leave, so that no m3 is lost."""
        if len(periods) == 1:
            return [billed]
        all_days = sum(period.days for period in periods)
        shares = [
            self._volume(_BILLED_VOLUME, billed.value * days / all_days, f"{{0}} * {days} / {all_days}", billed)
            for _, days in periods[:-1]
        ]
        formula = " - ".join(f"{{{position}}}" for position in range(len(periods)))
        rest = billed.value - sum(share.value for share in shares)
        return [*shares, self._volume(_BILLED_VOLUME, rest, formula, billed, *shares)]

    def _quantity(self, period: _Period) -> Figure:
        """Returns one figure for each period, so that a workbook has one cell for its daily quantity."""
        terms = period.terms
        if terms.key in self._quantities:
            return self._quantities[terms.key]
        if not terms.volume:
            detail = message(
                "contract-lacks-quantity",
                "{contract} has no daily quantity for {month}; give its {column}",
                contract=terms.contract,
                month=month(self._first),
                column=column_name("volume"),
            )
            raise Missing("not-supplied", "contracts", detail, source="contracts")
        daily = self._given(_DAILY_QUANTITY, terms.volume, "m3", terms)
        quantity = self._volume(_QUANTITY, daily.value * period.days, f"{{0}} * {period.days}", daily)
        self._quantities[terms.key] = quantity
        return quantity

    def _share_of(self, quantity: Figure, percent: Decimal, name: Text) -> Figure:
        return self._volume(name, percent / HUNDRED * quantity.value, f"{percent}% * {{0}}", quantity)

    def _tranche_volumes(self, period: _Period, billed: Figure) -> list[Figure]:
        tranches = period.terms.tranches
        if not tranches or self._slip == "no-tranches":
            return [billed]
        quantity = self._quantity(period)
        limits = [
            self._share_of(quantity, tranche.up_to_pct or HUNDRED, _END_OF_TRANCHE(number=number))
            for number, tranche in enumerate(tranches[:-1], 1)
        ]
        volumes = [self._worked(_VOLUME, min(billed.value, limits[0].value), "m3", "min({0}, {1})", billed, limits[0])]
        for lower, upper in pairwise(limits):
            value = max(min(billed.value, upper.value) - lower.value, ZERO)
            volumes.append(self._worked(_VOLUME, value, "m3", "max(min({0}, {1}) - {2}, 0)", billed, upper, lower))
        return [*volumes, self._excess(billed, limits[-1])]

    def _excess(self, volume: Figure, over: Figure) -> Figure:
        return self._worked(_VOLUME, max(volume.value - over.value, ZERO), "m3", "max({0} - {1}, 0)", volume, over)

    def _line(self, item: str, title: Text, *, volume: Figure, unrounded: Figure) -> BillLine:
        price = self._rounded(unrounded, _PRICE_PLACES)
        price.name = _PRICE
        amount = self._worked(title, volume.value * price.value, "BRL", "{0} * {1}", volume, price)
        return BillLine(item, self._rounded(amount, _CENTAVOS), volume, price)

    def _rate(self, terms: Contract, name: str) -> Figure:
        return self._given(_RATES[name], getattr(terms, name) or ZERO, "pct", terms)

    def _with_taxes(self, terms: Contract, net: Figure) -> Figure:
        icms = self._rate(terms, "icms_pct")
        rule: GrossUp
        if self._first > last_day_of_pis_cofins(self._context.catalog):
            rule, federal = "cbs", self._rate(terms, "cbs_pct")
            own_rows = (row for row in self._contracts.rows if row.contract == terms.contract)
            if terms.cbs_pct is None and any(row.pis_cofins_pct for row in own_rows):
                doubt(federal, PARTIAL, _NO_CBS(contract=terms.contract, column=column_name("cbs_pct")))
        else:
            rule = "joint" if self._slip == "joint-taxes" else "sequential"
            federal = self._rate(terms, "pis_cofins_pct")
        value = grossed_up(net.value, rule, icms_pct=icms.value, federal_pct=federal.value)
        return self._worked(_WITH_TAXES, value, "BRL", _TAX_FORMULAS[rule], net, icms, federal)

    def lines(self, periods: list[_Period], month_volume: GasVolume | None, *, is_planned: bool) -> list[BillLine]:
        """Returns the bill up to its total. With no volume, each period takes its quantity. Raises Missing."""
        if month_volume:
            volumes = self._split(self._billed_volume(month_volume, is_planned=is_planned), periods)
        else:
            volumes = [self._quantity(period) for period in periods]
        tranches: list[BillLine] = []
        shortfalls = []
        taxed = []
        for period, billed in zip(periods, volumes, strict=True):
            terms = period.terms
            prices = tranche_prices(self._context, terms, self._inputs_of(terms), self._first)
            own = [
                self._line(
                    f"tranche-{number}", _TRANCHE(number=number), volume=volume, unrounded=prices[number - 1].value
                )
                for number, volume in enumerate(self._tranche_volumes(period, billed), 1)
            ]
            tranches += own
            taxed.append((terms, sum_of(term(NET), [line.amount for line in own])))
            if terms.take_or_pay_pct:
                least = self._share_of(self._quantity(period), terms.take_or_pay_pct, _LEAST_TAKEN)
                lacking = self._excess(least, billed)
                shortfalls.append(
                    self._line(TAKE_OR_PAY, term(TAKE_OR_PAY), volume=lacking, unrounded=prices[0].molecule)
                )
        nets = [net for _, net in taxed]
        net = nets[0] if len(nets) == 1 else sum_of(term(NET), nets)
        grosses = [self._with_taxes(terms, its_net) for terms, its_net in taxed]
        gross = self._rounded(grosses[0] if len(grosses) == 1 else sum_of(_WITH_TAXES, grosses), _CENTAVOS)
        taxes = difference_of(term(TAXES), gross, net)
        total = sum_of(term(TOTAL), [net, taxes, *(line.amount for line in shortfalls)])
        return [*tranches, BillLine(NET, net), BillLine(TAXES, taxes), *shortfalls, BillLine(TOTAL, total)]
