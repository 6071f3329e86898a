"""Gas contract prices, and their averages by network."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from baliza.exact import HUNDRED, ZERO
from baliza.messages import Reason, Text, message
from baliza.pricing.gas.indices import index_factor
from baliza.pricing.model.calculator import Context, Family, Result
from baliza.pricing.model.figures import INDICATIVE, Figure, averaged, derived
from baliza.pricing.model.missing import Missing
from baliza.records.gas import Contract
from baliza.records.line import line_of

_NETWORKS = ("tag", "nts", "tbg")
_BRENT = "crude.dated-brent"
_HENRY_HUB = "gas.henry-hub"
FX = "fx.usd-brl"
_LAPSED = Reason(
    "contract-lapsed",
    "The contract {contract} is left out after its later terms end, though its earlier terms ran longer. "
    "If those resume, load them as a row of their own.",
)


class ContractInputs(NamedTuple):
    """Where a contract price takes its benchmarks from, and the last index month it counts."""

    benchmark: Callable[[str], Figure]
    index_through: date


def _displaces(later: Contract, row: Contract, day: date) -> bool:
    """Whether later terms replace a row on the day. A row that began before them does not resume when they end."""
    return later.day <= day and (day <= later.end or later.day > row.day)


class ContractTerms:
    """The rows of the desk's contracts or, if it has none, of the examples."""

    def __init__(self, context: Context) -> None:
        self._context = context
        by_contract = defaultdict(list)
        for row in context.snapshot.table(Contract):
            by_contract[row.contract].append(row)
        self._rows: list[tuple[Contract, list[Contract]]] = []
        for _, rows in sorted(by_contract.items()):
            for row in rows:
                overlapping = [other for other in rows if other.day <= row.end and row.day <= other.end]
                self._rows.append((row, [other for other in overlapping if other.write_id > row.write_id]))
        if not self._rows:
            self._rows = [(row, []) for row in context.catalog.data.example_contracts]

    def _covering(self, day: date) -> list[tuple[Contract, list[Contract]]]:
        """Returns each row whose own dates include the day, with the rows of later files that overlap it."""
        return [(row, later) for row, later in self._rows if row.day <= day <= row.end]

    def in_force(self, day: date) -> list[Contract]:
        """Returns one row for each contract that has terms on the day."""
        in_force = []
        cut_short = set()
        for row, later in self._covering(day):
            if any(_displaces(other, row, day) for other in later):
                cut_short.add(row.contract)
            else:
                in_force.append(row)
        for name in cut_short - {row.contract for row in in_force}:
            key = f"contract lapsed|{name}"  # not shown
            self._context.warn(key, _LAPSED(contract=name))
        return in_force


@lru_cache(maxsize=1024)
def _contract_name(contract: str) -> Text:
    return message("figure-contract", "contract {contract}", contract=contract)


def molecule(context: Context, contract: Contract, terms: ContractInputs, day: date) -> Figure:
    """Returns the part of a contract's price that is set in dollars, in BRL/m3."""
    shares = [
        (share, name) for share, name in ((contract.brent_pct, _BRENT), (contract.henry_hub_pct, _HENRY_HUB)) if share
    ]
    figures = [terms.benchmark(name) for _, name in shares]
    parts = [f"{share}% * {{{position}}}" for position, (share, _) in enumerate(shares)]
    dollars = sum((share / HUNDRED * figure.value for (share, _), figure in zip(shares, figures, strict=True)), ZERO)
    if contract.constant_usd_mmbtu:
        parts.append(str(contract.constant_usd_mmbtu))
    value = ZERO
    formula = "0"
    if parts:
        rate = terms.benchmark(FX)
        volume = context.constant("gas.m3-per-mmbtu", day)
        value = (dollars + contract.constant_usd_mmbtu) * rate.value / volume.value
        formula = f"({' + '.join(parts)}) * {{{len(figures)}}} / {{{len(figures) + 1}}}"
        figures += [rate, volume]
    is_example = not contract.write_id
    figure = derived(
        _contract_name(contract.contract),
        value,
        unit="BRL/m3",
        day=day,
        formula=formula,
        terms=figures,
        flags=INDICATIVE if is_example else 0,
    )
    figure.facts = () if is_example else (contract,)
    return figure


def with_indexed_part(
    context: Context, contract: Contract, base: Figure, *, terms: ContractInputs, day: date
) -> Figure:
    """Adds to the molecule the part set in reais, which may follow an inflation index."""
    if not contract.indexed_brl_m3:
        return base
    value = contract.indexed_brl_m3
    formula = f"{base.formula} + {contract.indexed_brl_m3}"
    figures = list(base.terms)
    if contract.index and contract.index_base:
        factor = index_factor(context, contract.index, base=contract.index_base, through=terms.index_through, day=day)
        value *= factor.value
        formula += f" * {{{len(figures)}}}"
        figures.append(factor)
    figure = derived(
        base.name, base.value + value, unit=base.unit, day=day, formula=formula, terms=figures, flags=base.flags
    )
    figure.facts = base.facts
    return figure


def by_network(contracts: list[Contract]) -> Iterator[tuple[str, list[Contract]]]:
    """Yields each network's contracts, and then all of them as 'brazil'."""
    for network in _NETWORKS:
        yield network, [contract for contract in contracts if contract.network == network]
    yield "brazil", contracts


def contract_mean(context: Context, name: str, day: date, priced: list[tuple[Contract, Figure]]) -> Figure:
    """Returns the plain mean, or the mean by volume if the catalog asks for it."""
    if not priced:
        raise Missing(
            "not-supplied", "contracts", message("no-contract-in-force", "none is in force"), source="contracts"
        )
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
    uses = ("contracts", _BRENT, _HENRY_HUB, FX, "igpm", "ipca")

    def members(self) -> list[str]:
        return [f"{self.name}.{network}" for network in (*_NETWORKS, "brazil")]

    def member_title(self, suffix: str) -> Text:
        if suffix.startswith("contract."):
            return message("title-of-contract", "Contract {name}", name=suffix.removeprefix("contract."))
        return suffix.upper() if suffix in _NETWORKS else super().member_title(suffix)


class NetworkAverages(ByNetwork):
    method = message("method-network", "mean of the contract formulas in force, at the day's benchmarks")

    def compute(self, context: Context, day: date, result: Result) -> None:
        terms = ContractInputs(lambda name: context.inputs.on(name, day), day)
        prices: dict[str, Figure] = {}
        for network, contracts in by_network(context.shared(ContractTerms).in_force(day)):
            series = f"{self.name}.{network}"
            try:
                for contract in contracts:
                    if contract.contract not in prices:
                        base = molecule(context, contract, terms, day)
                        prices[contract.contract] = with_indexed_part(context, contract, base, terms=terms, day=day)
                figure = contract_mean(context, series, day, [(row, prices[row.contract]) for row in contracts])
                result.add(line_of(series, "", "value", self.unit), figure, self.places, "contract-average")
            except Missing as missing:
                result.lacks(series, missing)
