"""Gas contract prices, and their averages by network."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED, ZERO
from baliza.messages import Text, message
from baliza.pricing.gas.indices import index_factor
from baliza.pricing.gas.terms import BRAZIL, NETWORKS, ContractTerms, by_network
from baliza.pricing.model.calculator import Context, Family, Result
from baliza.pricing.model.figures import CONFIDENTIAL, INDICATIVE, Figure, averaged, derived
from baliza.pricing.model.missing import Missing
from baliza.records.gas import Contract, Tranche
from baliza.records.line import line_of

BRENT = "crude.dated-brent"
HENRY_HUB = "gas.henry-hub"
FX = "fx.usd-brl"
INDICES = {"igpm": "IGP-M", "ipca": "IPCA"}  # with their titles
_BOUNDED_BRENT = message("figure-bounded-brent", "Brent within the floor and cap")


class ContractInputs(NamedTuple):
    """Where a contract's price takes a benchmark from, and an index's factor since a base month."""

    benchmark: Callable[[str], Figure]
    index_factor: Callable[[str, date], Figure]


class GasPrice(NamedTuple):
    """A price in BRL/m3, not yet rounded, and the part of it that is set in dollars."""

    value: Figure
    molecule: Figure


@lru_cache(maxsize=1024)
def _contract_name(contract: str) -> Text:
    return message("figure-contract", "contract {contract}", contract=contract)


@lru_cache(maxsize=1024)
def _tranche_name(contract: str, number: int) -> Text:
    return message("figure-contract-tranche", "contract {contract}, tranche {number}", contract=contract, number=number)


def _bounded(contract: Contract, brent: Figure) -> Figure:
    if contract.brent_floor is None and contract.brent_cap is None:
        return brent
    value = brent.value
    formula = "{0}"
    if contract.brent_floor is not None:
        value = max(value, contract.brent_floor)
        formula = f"max({formula}, {contract.brent_floor})"
    if contract.brent_cap is not None:
        value = min(value, contract.brent_cap)
        formula = f"min({formula}, {contract.brent_cap})"
    return derived(_BOUNDED_BRENT, value, unit=brent.unit, day=brent.day, formula=formula, terms=[brent])


def _molecule(
    context: Context, contract: Contract, tranche: Tranche, inputs: ContractInputs, *, name: Text, day: date
) -> Figure:
    shares = []
    if tranche.brent_pct:
        shares.append((tranche.brent_pct, _bounded(contract, inputs.benchmark(BRENT))))
    if tranche.henry_hub_pct:
        shares.append((tranche.henry_hub_pct, inputs.benchmark(HENRY_HUB)))
    figures = [figure for _, figure in shares]
    parts = [f"{share}% * {{{position}}}" for position, (share, _) in enumerate(shares)]
    dollars = sum((share / HUNDRED * figure.value for share, figure in shares), ZERO)
    if tranche.constant_usd_mmbtu:
        parts.append(str(tranche.constant_usd_mmbtu))
    value = ZERO
    formula = "0"
    if parts:
        rate = inputs.benchmark(FX)
        volume = context.constant("gas.m3-per-mmbtu", day)
        value = (dollars + tranche.constant_usd_mmbtu) * rate.value / volume.value
        formula = f"({' + '.join(parts)}) * {{{len(figures)}}} / {{{len(figures) + 1}}}"
        figures += [rate, volume]
    is_example = not contract.write_id
    flags = INDICATIVE if is_example else 0
    figure = derived(name, value, unit="BRL/m3", day=day, formula=formula, terms=figures, flags=flags)
    figure.facts = () if is_example else (contract,)
    return figure


def _with_indexed_part(tranche: Tranche, molecule: Figure, inputs: ContractInputs) -> Figure:
    """Adds to the molecule the part set in reais, which may follow an inflation index."""
    if not tranche.indexed_brl_m3:
        return molecule
    value = tranche.indexed_brl_m3
    formula = f"{molecule.formula} + {tranche.indexed_brl_m3}"
    figures = list(molecule.terms)
    if tranche.index and tranche.index_base:
        factor = inputs.index_factor(tranche.index, tranche.index_base)
        value *= factor.value
        formula += f" * {{{len(figures)}}}"
        figures.append(factor)
    figure = derived(
        molecule.name,
        molecule.value + value,
        unit=molecule.unit,
        day=molecule.day,
        formula=formula,
        terms=figures,
        flags=molecule.flags,
    )
    figure.facts = molecule.facts
    return figure


def tranche_prices(context: Context, contract: Contract, inputs: ContractInputs, day: date) -> list[GasPrice]:
    prices = []
    for number, tranche in enumerate(contract.all_tranches, 1):
        name = _tranche_name(contract.contract, number) if contract.tranches else _contract_name(contract.contract)
        molecule = _molecule(context, contract, tranche, inputs, name=name, day=day)
        prices.append(GasPrice(_with_indexed_part(tranche, molecule, inputs), molecule))
    return prices


def _shares_of_quantity(contract: Contract) -> list[Decimal]:
    """Returns the percent of the quantity that each tranche takes, when all of the quantity is taken."""
    limits = [min(tranche.up_to_pct or HUNDRED, HUNDRED) for tranche in contract.tranches[:-1]]
    return [upper - lower for lower, upper in pairwise([ZERO, *limits, HUNDRED])]


def _at_whole_quantity(contract: Contract, figures: list[Figure], day: date) -> Figure:
    taken = [(share, figure) for share, figure in zip(_shares_of_quantity(contract), figures, strict=True) if share]
    return derived(
        _contract_name(contract.contract),
        sum((share / HUNDRED * figure.value for share, figure in taken), ZERO),
        unit="BRL/m3",
        day=day,
        formula=" + ".join(f"{share}% * {{{position}}}" for position, (share, _) in enumerate(taken)),
        terms=[figure for _, figure in taken],
    )


def contract_price(context: Context, contract: Contract, inputs: ContractInputs, day: date) -> GasPrice:
    """Returns the price at which a contract enters every series: its mean at 100% of its quantity."""
    prices = tranche_prices(context, contract, inputs, day)
    if not contract.tranches:
        return prices[0]
    return GasPrice(
        value=_at_whole_quantity(contract, [price.value for price in prices], day),
        molecule=_at_whole_quantity(contract, [price.molecule for price in prices], day),
    )


def too_few_to_hide(catalog: Catalog, contracts: int, day: date) -> bool:
    """Whether a mean is of too few contracts to hide any one of them."""
    return contracts < catalog.number("gas.confidential.fewest", day)


def contract_mean(context: Context, name: str, day: date, priced: list[tuple[Contract, Figure]]) -> Figure:
    """Returns the mean of contracts' prices, flagged `confidential` if it would give a confidential one away."""
    if not priced:
        raise none_in_force()
    figure = _mean(context, name, day, priced)
    confidential = context.shared(ContractTerms).confidential
    if any(row.contract in confidential for row, _ in priced) and too_few_to_hide(context.catalog, len(priced), day):
        figure.flags |= CONFIDENTIAL
    return figure


def none_in_force() -> Missing:
    return Missing("not-supplied", "contracts", message("no-contract-in-force", "none is in force"), source="contracts")


def _mean(context: Context, name: str, day: date, priced: list[tuple[Contract, Figure]]) -> Figure:
    """Returns the plain mean, or the mean by volume if the catalog asks for it."""
    figures = [figure for _, figure in priced]
    if not context.catalog.number("gas.weight-by-volume", day):
        return averaged(name, day, figures)
    if unweighted := [contract.contract for contract, _ in priced if not contract.volume]:
        detail = message(
            "contract-lacks-volume", "weighting by volume is on, and {contract} has no volume", contract=unweighted[0]
        )
        raise Missing("no-price", "contracts", detail)
    volumes = [contract.volume or ZERO for contract, _ in priced]
    total = sum(volumes, ZERO)
    value = sum((volume * figure.value for volume, figure in zip(volumes, figures, strict=True)), ZERO) / total
    formula = f"({' + '.join(f'{volume} * {{{position}}}' for position, volume in enumerate(volumes))}) / {total}"
    return derived(name, value, unit="BRL/m3", day=day, formula=formula, terms=figures)


class ByNetwork(Family):
    """The base of families with a series for each network and one for Brazil."""

    unit = "BRL/m3"
    uses = ("contracts", BRENT, HENRY_HUB, FX, *INDICES)

    def members(self) -> list[str]:
        return [f"{self.name}.{network}" for network in (*NETWORKS, BRAZIL)]

    def member_title(self, suffix: str) -> Text:
        if suffix.startswith("contract."):
            return message("title-of-contract", "Contract {name}", name=suffix.removeprefix("contract."))
        return suffix.upper() if suffix in NETWORKS else super().member_title(suffix)


class NetworkAverages(ByNetwork):
    method = message("method-network", "mean of the contract formulas in force, at the day's benchmarks")

    def compute(self, context: Context, day: date, result: Result) -> None:
        inputs = ContractInputs(
            benchmark=lambda name: context.inputs.on(name, day),
            index_factor=lambda index, base: index_factor(context, index, base=base, through=day, day=day),
        )
        prices: dict[str, Figure] = {}
        for network, contracts in by_network(context.shared(ContractTerms).in_force(day)):
            series = f"{self.name}.{network}"
            try:
                for contract in contracts:
                    if contract.contract not in prices:
                        prices[contract.contract] = contract_price(context, contract, inputs, day).value
                figure = contract_mean(context, series, day, [(row, prices[row.contract]) for row in contracts])
                result.add(line_of(series, "", "value", self.unit), figure, self.places, "contract-average")
            except Missing as missing:
                result.lacks(series, missing)
