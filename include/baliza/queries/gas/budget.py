"""The invoices of months to come, as seen on a day, and a scenario beside them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from baliza.arguments import as_month, check_order
from baliza.calendars.days import add_months, month_name, months_between
from baliza.desk_tables.gas_volumes import VOLUMES_OF_NO_CONTRACT
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Text, joined, listed, message, month, series_name, term
from baliza.names import unknown
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.gas.bills import TOTAL, Biller, BillLine, difference_of, periods_in, sum_of
from baliza.pricing.gas.forecast import FORECAST_INPUTS, Forecast, curve_bounds, forecast_unit, is_still_to_come
from baliza.pricing.gas.terms import ContractRows
from baliza.pricing.model.figures import ESTIMATE, PARTIAL
from baliza.pricing.model.missing import Missing
from baliza.queries.gas.statements import (
    ALL,
    Statement,
    StatementLine,
    contract_named,
    doubts_in,
    evaluation_on,
    months_text,
    own_contracts,
    quarantine_warnings,
    why_no_bill,
)
from baliza.queries.what_if import check_plausible
from baliza.records.fact import topic_of
from baliza.records.gas import GasVolume
from baliza.workspace import Workspace, pricing

_MOST_MONTHS = 120
_CHANGE = message("figure-change-on-base", "change on the base")


def _checked(evaluation: Evaluation, values: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Refuses a scenario's unknown inputs, implausible values, and months that are already known."""
    catalog, day = evaluation.catalog, evaluation.scope.last
    scenario = {}
    for topic, value in values.items():
        name, _, period = topic.partition("@")
        if name not in FORECAST_INPUTS:
            problem = unknown("input", name, FORECAST_INPUTS)
            raise NotFoundError(
                message(
                    "budget-input-unknown",
                    "{problem} Inputs: {inputs}",
                    problem=problem,
                    inputs=joined(FORECAST_INPUTS),
                )
            )
        check_plausible(name, value, curve_bounds(catalog, name), forecast_unit(catalog, name))
        first = as_month(period) if period else None
        if first and not is_still_to_come(evaluation, name, first, day):
            raise BalizaError(
                message(
                    "budget-month-known",
                    "{input} of {month} is already known on {day}, so a scenario cannot set it",
                    input=series_name(name),
                    month=month(first),
                    day=day,
                )
            )
        scenario[topic_of(name, month_name(first) if first else "")] = value
    return scenario


def _beside(contract: str, first: date | None, line: BillLine, base: BillLine | None) -> StatementLine:
    change = difference_of(_CHANGE, line.amount, base.amount) if base else None
    return StatementLine(contract, first, line, base, change)


class _Budgeter:
    """Bills each contract's months, on the base and on any scenario."""

    def __init__(self, evaluation: Evaluation, contracts: ContractRows, scenario: Mapping[str, Decimal]) -> None:
        day = evaluation.scope.last
        self._evaluation = evaluation
        self._contracts = contracts
        self._volumes = {(row.contract, row.day): row for row in evaluation.snapshot.table(GasVolume)}
        self._base = Forecast(evaluation, day, {})
        self._scenario = Forecast(evaluation, day, scenario) if scenario else None
        self._on_quantity: dict[str, list[date]] = defaultdict(list)
        self.left_out: dict[tuple[str, date], Missing] = {}

    def bill(self, name: str, first: date) -> list[StatementLine]:
        """Returns a month's lines. There are none if the contract is not in force, or lacks an input."""
        periods = periods_in(self._contracts, name, first)
        if not periods:
            return []
        volume = self._volumes.get((name, first))

        def lines_on(forecast: Forecast) -> list[BillLine]:
            inputs_of = partial(forecast.inputs_of, billed_on=first)
            biller = Biller(self._evaluation, self._contracts, first, inputs_of=inputs_of)
            return biller.lines(periods, volume, is_planned=True)

        try:
            base = lines_on(self._base)
            moved = lines_on(self._scenario) if self._scenario else None
        except Missing as missing:
            self.left_out[name, first] = missing.again()
            return []
        if volume is None:
            self._on_quantity[name].append(first)
        if moved is None:
            return [StatementLine(name, first, line) for line in base]
        return [_beside(name, first, line, its_base) for line, its_base in zip(moved, base, strict=True)]

    def total(self, name: str, first: date | None, totals: Sequence[StatementLine]) -> StatementLine:
        """Adds bills' totals. The sum is flagged `partial` if a bill that belongs in it is left out."""
        line = BillLine(TOTAL, sum_of(term(TOTAL), [each.line.amount for each in totals]))
        if any(name in (ALL, its_name) and first in (None, its_first) for its_name, its_first in self.left_out):
            line.amount.flags |= PARTIAL
        bases = [each.base.amount for each in totals if each.base]
        return _beside(name, first, line, BillLine(TOTAL, sum_of(term(TOTAL), bases)) if bases else None)

    def gap_notes(self) -> Iterator[Text]:
        """Says why bills are left out, once for each contract and input."""
        alike = defaultdict(list)
        for (name, first), missing in self.left_out.items():
            alike[name, missing.subject].append(first)
        for (name, _), months in alike.items():
            yield why_no_bill(name, months, self.left_out[name, months[0]])

    def method_notes(self) -> Iterator[Text]:
        """Says what served for each input and volume."""
        served = self._base.served() | (self._scenario.assumed() if self._scenario else {})
        for (name, how), months in served.items():
            yield message(
                "budget-served",
                "{input}, {months}: {how}.",
                input=series_name(name),
                months=months_text(months),
                how=how,
            )
        for name, months in self._on_quantity.items():
            yield message(
                "budget-on-quantity",
                "{contract}, {months}: no volume is loaded, so it is the contract's quantity.",
                contract=name,
                months=months_text(months),
            )
        if strangers := sorted({name for name, _ in self._volumes} - set(self._contracts.names)):
            yield VOLUMES_OF_NO_CONTRACT(names=listed(strangers))


def _totals(budgeter: _Budgeter, lines: Sequence[StatementLine]) -> list[StatementLine]:
    """Totals each contract's months, each month's contracts, and all. A total of one contract or month is left out."""
    by_contract: dict[str, list[StatementLine]] = defaultdict(list)
    by_month: dict[date, list[StatementLine]] = defaultdict(list)
    for each in lines:
        if each.line.item == TOTAL and each.month:
            by_contract[each.contract].append(each)
            by_month[each.month].append(each)
    has_contracts = len({*by_contract, *(name for name, _ in budgeter.left_out)}) > 1
    has_months = len({*by_month, *(first for _, first in budgeter.left_out)}) > 1
    of_contracts = [budgeter.total(name, None, bills) for name, bills in by_contract.items()] if has_months else []
    of_months = [budgeter.total(ALL, first, by_month[first]) for first in sorted(by_month)] if has_contracts else []
    of_all = [budgeter.total(ALL, None, of_months)] if has_contracts and has_months else []
    return [*of_contracts, *of_months, *of_all]


def budget_months(day: date, first: date | None, last: date | None) -> tuple[date, date]:
    """Returns the first and last month of a budget. Unless they are given, it is of the twelve after the day's."""
    first = first or add_months(day, 1)
    return first, last or add_months(first, 11)


def budget(
    workspace: Workspace,
    contract: str,
    first: date | None,
    last: date | None,
    *,
    day: date | None = None,
    scenario: Mapping[str, Decimal] | None = None,
) -> Statement:
    """Budgets one contract, or all if `contract` is empty. A scenario's lines each have the base's beside them."""
    day = day or workspace.today
    first, last = budget_months(day, first, last)
    check_order(first, last)
    months = months_between(first, last)
    if len(months) > _MOST_MONTHS:
        raise BalizaError(message("budget-too-long", "a budget is of {most} months at most", most=_MOST_MONTHS))
    evaluation = evaluation_on(workspace, first, day)
    contracts = own_contracts(evaluation.snapshot)
    names = [contract_named(contracts, contract)] if contract else contracts.names
    with pricing():
        budgeter = _Budgeter(evaluation, contracts, _checked(evaluation, scenario or {}))
        lines = [line for name in names for each in months for line in budgeter.bill(name, each)]
        gaps = list(budgeter.gap_notes())
        if not lines:
            none_in_force = message(
                "budget-has-no-contract", "no contract is in force in {months}", months=months_text(months)
            )
            raise NotFoundError(joined(gaps, "\n") or none_in_force)
        lines += _totals(budgeter, lines)
    stopped = quarantine_warnings(evaluation.snapshot, ("contracts", "gas-volumes", "curves"))
    return Statement(
        title=message("title-budget", "Budget"),
        lines=lines,
        evaluation=evaluation,
        flags=ESTIMATE,
        warnings=[*gaps, *doubts_in(lines), *stopped],
        notes=[message("budget-as-seen", "An estimate, as seen on {day}.", day=day), *budgeter.method_notes()],
    )
