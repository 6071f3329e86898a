"""Gas contract prices, and their averages by network."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from baliza.exact import HUNDRED, ZERO
from baliza.pricing.calculator import Result
from baliza.pricing.family import Family
from baliza.pricing.figures import INDICATIVE, Figure, Missing, averaged, derived
from baliza.pricing.gas.indices import index_factor
from baliza.records.gas import Contract

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation

NETWORKS = ("tag", "nts", "tbg")
BRENT, HENRY_HUB, FX = "crude.dated-brent", "gas.henry-hub", "fx.usd-brl"


class Terms(NamedTuple):
    """Where a contract price takes its benchmarks from, and the last index month it counts."""

    benchmark: Callable[[str], Figure]
    index_through: date


def _current(evaluation: Evaluation) -> list[Contract]:
    """The desk's contracts, or else the examples. A later row replaces those of its contract that it overlaps."""
    by_contract = defaultdict(list)
    for row in evaluation.snapshot.table(Contract):
        by_contract[row.contract].append(row)
    return [
        row
        for _, rows in sorted(by_contract.items())
        for row in rows
        if not any(other.write_id > row.write_id and other.day <= row.end and row.day <= other.end for other in rows)
    ] or list(evaluation.catalog.data.example_contracts)


def contracts_in_force(evaluation: Evaluation, day: date) -> list[Contract]:
    return [row for row in evaluation.kept(Contract, lambda: _current(evaluation)) if row.day <= day <= row.end]


def molecule(evaluation: Evaluation, contract: Contract, terms: Terms, day: date) -> Figure:
    shares = [
        (share, name) for share, name in ((contract.brent_pct, BRENT), (contract.henry_hub_pct, HENRY_HUB)) if share
    ]
    figures = [terms.benchmark(name) for _, name in shares]
    parts = [f"{share}% * {{{position}}}" for position, (share, _) in enumerate(shares)]
    dollars = sum((share / HUNDRED * figure.value for (share, _), figure in zip(shares, figures, strict=True)), ZERO)
    if contract.constant_usd_mmbtu:
        parts.append(str(contract.constant_usd_mmbtu))
    value, formula = ZERO, "0"
    if parts:
        rate, volume = terms.benchmark(FX), evaluation.constant("gas.m3-per-mmbtu", day)
        value = (dollars + contract.constant_usd_mmbtu) * rate.value / volume.value
        formula = f"({' + '.join(parts)}) * {{{len(figures)}}} / {{{len(figures) + 1}}}"
        figures += [rate, volume]
    is_example = not contract.write_id
    figure = derived(
        f"contract {contract.contract}", value, "BRL/m3", day, formula, *figures, flags=INDICATIVE * is_example
    )
    figure.facts = () if is_example else (contract,)
    return figure


def with_indexed_part(evaluation: Evaluation, contract: Contract, base: Figure, terms: Terms, day: date) -> Figure:
    if not contract.indexed_brl_m3:
        return base
    value, formula, figures = contract.indexed_brl_m3, f"{base.formula} + {contract.indexed_brl_m3}", base.terms
    if contract.index and contract.index_base:
        factor = index_factor(evaluation, contract.index, contract.index_base, terms.index_through, day)
        value, formula, figures = value * factor.value, f"{formula} * {{{len(figures)}}}", (*figures, factor)
    figure = derived(base.name, base.value + value, base.unit, day, formula, *figures, flags=base.flags)
    figure.facts = base.facts
    return figure


def by_network(contracts: list[Contract]) -> Iterator[tuple[str, list[Contract]]]:
    for network in NETWORKS:
        yield network, [contract for contract in contracts if contract.network == network]
    yield "brazil", contracts


def contract_mean(evaluation: Evaluation, name: str, day: date, priced: list[tuple[Contract, Figure]]) -> Figure:
    if not priced:
        raise Missing("contracts", "none is in force")
    figures = [figure for _, figure in priced]
    if not evaluation.catalog.number("gas.weight-by-volume", day):
        return averaged(name, day, figures)
    if unweighted := [contract.contract for contract, _ in priced if not contract.volume]:
        raise Missing("contracts", f"weighting by volume is on, and {unweighted[0]} has no volume")
    volumes = [contract.volume or ZERO for contract, _ in priced]
    total = sum(volumes, ZERO)
    value = sum((volume * figure.value for volume, figure in zip(volumes, figures, strict=True)), ZERO) / total
    formula = f"({' + '.join(f'{volume} * {{{position}}}' for position, volume in enumerate(volumes))}) / {total}"
    return derived(name, value, "BRL/m3", day, formula, *figures)


class ByNetwork(Family):
    unit = "BRL/m3"
    uses = ("contracts", BRENT, HENRY_HUB, FX, "igpm", "ipca")

    def members(self) -> list[str]:
        return [f"{self.name}.{network}" for network in (*NETWORKS, "brazil")]

    def member_title(self, suffix: str) -> str:
        return suffix.upper() if suffix in NETWORKS else suffix.replace(".", " ").capitalize()


class NetworkAverages(ByNetwork):
    method = "mean of the contract formulas in force, at the day's benchmarks"

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        terms = Terms(lambda name: evaluation.inputs.on(name, day), day)
        prices: dict[str, Figure] = {}
        for network, contracts in by_network(contracts_in_force(evaluation, day)):
            series = f"{self.name}.{network}"
            try:
                for contract in contracts:
                    if contract.contract not in prices:
                        base = molecule(evaluation, contract, terms, day)
                        prices[contract.contract] = with_indexed_part(evaluation, contract, base, terms, day)
                figure = contract_mean(evaluation, series, day, [(row, prices[row.contract]) for row in contracts])
                result.add((series, "", "value", self.unit), figure, self.places, "contract-average")
            except Missing as missing:
                result.lacks(series, missing)
