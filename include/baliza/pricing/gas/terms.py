"""Which terms of a gas contract are in force on a day, and when its price resets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from baliza.calendars.days import Span, add_months, month_end
from baliza.catalog.model import Catalog
from baliza.messages import Reason
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.snapshot import Snapshot
from baliza.records.gas import Contract

NETWORKS = ("tag", "nts", "tbg")
BRAZIL = "brazil"
_LAPSED = Reason(
    "contract-lapsed",
    "The contract {contract} is left out after its later terms end, though its earlier terms ran longer. "
    "If those resume, load them as a row of their own.",
)


def _displaces(later: Contract, row: Contract, day: date) -> bool:
    """Whether later terms replace a row on the day. A row that began before them does not resume when they end."""
    return later.day <= day and (day <= later.end or later.day > row.day)


def with_mark_kept(row: Contract, earlier: Sequence[Contract]) -> Contract:
    """Gives a row that leaves `confidential` empty what its earlier versions last said, so that no slip clears it."""
    said = [version.confidential for version in (*earlier, row) if version.confidential is not None]
    return replace(row, confidential=said[-1]) if said else row


def stored_contracts(snapshot: Snapshot) -> list[Contract]:
    """Returns the rows of the desk's own contracts."""
    return [
        with_mark_kept(row, snapshot.amended(Contract, row.topic, row.day).get(row.key, ()))
        for row in snapshot.table(Contract)
    ]


class ContractRows:
    """Rows of contracts, of which those of later files cut earlier ones short."""

    def __init__(self, rows: Sequence[Contract]) -> None:
        self.rows = rows
        self.names = sorted({row.contract for row in rows})
        self.confidential = {row.contract for row in rows if row.confidential}  # one row marks the whole contract
        by_contract = defaultdict(list)
        for row in rows:
            by_contract[row.contract].append(row)
        self._with_later: list[tuple[Contract, list[Contract]]] = []
        for _, own in sorted(by_contract.items()):
            for row in own:
                overlapping = [other for other in own if other.day <= row.end and row.day <= other.end]
                self._with_later.append((row, [other for other in overlapping if other.write_id > row.write_id]))

    def covering(self, day: date) -> list[tuple[Contract, list[Contract]]]:
        """Returns each row whose own dates include the day, with the rows of later files that overlap it."""
        return [(row, later) for row, later in self._with_later if row.day <= day <= row.end]

    def in_force(self, day: date) -> list[Contract]:
        """Returns one row for each contract that has terms on the day."""
        return [row for row, later in self.covering(day) if not any(_displaces(other, row, day) for other in later)]


class ContractTerms(ContractRows):
    """The rows that a run prices: the desk's contracts or, if it has none, the examples."""

    def __init__(self, context: Context) -> None:
        super().__init__(stored_contracts(context.snapshot) or context.catalog.data.example_contracts)
        self._context = context

    def in_force(self, day: date) -> list[Contract]:
        in_force = super().in_force(day)
        for name in {row.contract for row, _ in self.covering(day)} - {row.contract for row in in_force}:
            key = f"contract lapsed|{name}"  # not shown
            self._context.warn(key, _LAPSED(contract=name))
        return in_force


def by_network(contracts: list[Contract]) -> Iterator[tuple[str, list[Contract]]]:
    """Yields each network's contracts, and then all of them as 'brazil'."""
    for network in NETWORKS:
        yield network, [contract for contract in contracts if contract.network == network]
    yield BRAZIL, contracts


def months_between_resets(catalog: Catalog, contract: Contract | None, day: date) -> int:
    if contract and contract.reset_every:
        return contract.reset_every
    return int(catalog.number("gas.reset.every", day))


def _reset_month(catalog: Catalog, contract: Contract | None, day: date) -> int:
    """Returns the number of a month in which the price resets. The other resets are counted from it."""
    if contract and contract.reset_month:
        return contract.reset_month
    return int(catalog.number("gas.reset.first-month", day))


def last_reset(catalog: Catalog, contract: Contract | None, day: date) -> date:
    """Returns the reset whose price is billed on the day. With no contract, it is on the catalog's calendar."""
    months_since = (day.month - _reset_month(catalog, contract, day)) % months_between_resets(catalog, contract, day)
    return add_months(day, -months_since)


def next_reset(catalog: Catalog, contract: Contract | None, day: date) -> date:
    return add_months(last_reset(catalog, contract, day), months_between_resets(catalog, contract, day))


def window_of(catalog: Catalog, contract: Contract, day: date) -> Span:
    """Returns the days whose benchmarks are averaged for the price that is billed on the day."""
    reset = last_reset(catalog, contract, day)
    usual_from = int(catalog.number("gas.reset.window-from", reset))
    usual_to = int(catalog.number("gas.reset.window-to", reset))
    months = contract.window_months or usual_from - usual_to + 1
    lag = usual_to - 1 if contract.window_lag is None else contract.window_lag
    return Span(add_months(reset, -lag - months), month_end(add_months(reset, -lag - 1)))


def index_through(catalog: Catalog, day: date) -> date:
    """Returns the last index month that is billed on the day. The indexed part resets yearly, on any calendar."""
    is_indexed_this_year = day.month >= catalog.number("gas.reset.index-month", day)
    year = day.year if is_indexed_this_year else day.year - 1
    return date(year, int(catalog.number("gas.reset.index-through", day)), 1)
