"""The invoice that a gas contract should bring for a month, and the usual causes of a supplier's other total."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import DAY, month_end
from baliza.errors import BalizaError, NotFoundError
from baliza.exact import rounded
from baliza.messages import Reason, Text, joined, message, month, term
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.gas.billed import billed_inputs
from baliza.pricing.gas.bills import DIFFERENCE, INVOICED, Biller, BillLine, Slip, difference_of, periods_in
from baliza.pricing.gas.contracts import ContractInputs
from baliza.pricing.gas.terms import ContractRows, last_reset, window_of
from baliza.pricing.model.figures import ESTIMATE, Figure
from baliza.pricing.model.missing import Missing
from baliza.queries.gas.statements import (
    Statement,
    StatementLine,
    contract_named,
    doubts_in,
    evaluation_on,
    own_contracts,
    quarantine_warnings,
    why_no_bill,
)
from baliza.records.gas import Contract, GasVolume
from baliza.workspace import Workspace, pricing

_SLIPS: dict[Slip, Text] = {
    "no-heating-value": message("slip-no-heating-value", "no correction for heating value"),
    "last-price": message("slip-last-price", "the last quarter's price, from before the reset"),
    "no-tranches": message("slip-no-tranches", "no tranches, with all the gas at the first one's price"),
    "joint-taxes": message("slip-joint-taxes", "the older way of adding taxes, with ICMS and PIS/COFINS together"),
}
_TYPED = message("invoiced-as-typed", "as typed")
_NOT_TRIED = Reason("invoice-cause-not-tried", "One cause could not be tried ({cause}), for lack of {input}: {detail}.")
_SHARE_LEFT = Decimal("0.1")  # of the difference, at most, that its cause may leave unexplained


class Cause(NamedTuple):
    """A usual cause of a difference, and the total that it would give."""

    slip: Slip
    total: Decimal
    fits: bool

    @property
    def title(self) -> Text:
        return _SLIPS[self.slip]


@dataclass(kw_only=True)
class Invoice(Statement):
    total: Decimal
    differs: bool = False  # from the supplier's total, by more than rounding
    tried: list[Cause] = field(default_factory=list)  # the causes that would change this bill

    @property
    def causes(self) -> list[Cause]:
        """The causes that account for the difference."""
        return [cause for cause in self.tried if cause.fits]


class _Month:
    """One contract's month, which can be billed rightly or with a slip."""

    def __init__(self, evaluation: Evaluation, contracts: ContractRows, name: str, first: date) -> None:
        self._evaluation = evaluation
        self._contracts = contracts
        self._first = first
        self._periods = periods_in(contracts, name, first)
        if not self._periods:
            raise NotFoundError(
                message(
                    "contract-not-in-force", "{contract} is not in force in {month}", contract=name, month=month(first)
                )
            )
        volumes = (row for row in evaluation.snapshot.table(GasVolume) if (row.contract, row.day) == (name, first))
        volume = next(volumes, None)
        if volume is None:
            raise NotFoundError(
                message(
                    "invoice-lacks-volume",
                    "{contract} has no volume for {month}; load it in the table gas-volumes",
                    contract=name,
                    month=month(first),
                )
            )
        self.volume = volume

    def lines(self, slip: Slip = "") -> list[BillLine]:
        """Raises Missing."""
        catalog, seen_on = self._evaluation.catalog, self._evaluation.scope.last

        def inputs_of(terms: Contract) -> ContractInputs:
            billed_on = last_reset(catalog, terms, self._first) - DAY if slip == "last-price" else self._first
            if window_of(catalog, terms, billed_on).last >= seen_on:
                raise BalizaError(
                    message(
                        "invoice-price-not-set",
                        "the price of {month} is not set yet, since its window has not ended; a budget estimates it",
                        month=month(self._first),
                    )
                )
            return billed_inputs(self._evaluation, terms, billed_on, seen_on)

        biller = Biller(self._evaluation, self._contracts, self._first, inputs_of=inputs_of, slip=slip)
        return biller.lines(self._periods, self.volume, is_planned=False)


def _try_causes(found: Invoice, billed: _Month, *, invoiced: Decimal, tolerance: Decimal) -> None:
    allowed = min(tolerance, abs(invoiced - found.total) * _SHARE_LEFT)
    untried = []
    for slip, title in _SLIPS.items():
        try:
            with_slip = billed.lines(slip)[-1].amount.value
        except Missing as missing:
            untried.append(_NOT_TRIED(cause=title, input=missing.subject, detail=missing.detail))
            continue
        if with_slip != found.total:
            found.tried.append(Cause(slip, with_slip, fits=abs(invoiced - with_slip) <= allowed))
    if not found.causes:
        found.warnings += untried


def _verdict(found: Invoice, difference: Decimal) -> Text:
    if not difference:
        return message("invoice-agrees", "The supplier's total agrees.")
    if not found.differs:
        return message("invoice-agrees-but-for-rounding", "The supplier's total agrees, but for rounding.")
    gap = message("invoice-under", "The supplier's total is BRL {amount} under ours.", amount=-difference)
    if difference > 0:
        gap = message("invoice-over", "The supplier's total is BRL {amount} over ours.", amount=difference)
    if fitting := [cause.title for cause in found.causes]:
        return message("invoice-cause", "{gap} This accounts for it: {cause}.", gap=gap, cause=joined(fitting, "; "))
    return message("invoice-no-cause", "{gap} None of the usual causes accounts for it.", gap=gap)


def _compare(found: Invoice, billed: _Month, invoiced: Figure) -> None:
    """Adds the supplier's total, the difference and its likely cause."""
    name, first, total, *_ = found.lines[-1]
    difference = difference_of(term(DIFFERENCE), invoiced, total.amount)
    found.lines += [
        StatementLine(name, first, line) for line in (BillLine(INVOICED, invoiced), BillLine(DIFFERENCE, difference))
    ]
    tolerance = found.evaluation.catalog.number("gas.invoice.tolerance", invoiced.day)
    found.differs = abs(difference.value) > tolerance
    if found.differs:
        _try_causes(found, billed, invoiced=invoiced.value, tolerance=tolerance)
    found.notes.append(_verdict(found, difference.value))


def invoice(workspace: Workspace, contract: str, first: date, invoiced: Decimal | None = None) -> Invoice:
    """Works out the bill of the month that starts on `first`. `invoiced` replaces the supplier's total in the table."""
    evaluation = evaluation_on(workspace, first, min(workspace.today, month_end(first)))
    contracts = own_contracts(evaluation.snapshot)
    name = contract_named(contracts, contract)
    billed = _Month(evaluation, contracts, name, first)
    with pricing():
        try:
            lines = billed.lines()
        except Missing as missing:
            raise NotFoundError(why_no_bill(name, [first], missing)) from None
        own_lines = [StatementLine(name, first, line) for line in lines]
        found = Invoice(
            title=message("title-invoice", "Invoice"),
            lines=own_lines,
            evaluation=evaluation,
            warnings=[*doubts_in(own_lines), *quarantine_warnings(evaluation.snapshot, ("contracts", "gas-volumes"))],
            total=lines[-1].amount.value,
        )
        if month_end(first) >= workspace.today:
            found.flags = ESTIMATE
            found.warnings.append(
                message("invoice-month-not-ended", "The month has not ended, so this is an estimate.")
            )
        title = term(INVOICED)
        if invoiced is not None:
            _compare(found, billed, Figure(title, rounded(invoiced, 2), unit="BRL", day=first, formula=_TYPED))
        elif billed.volume.invoiced is not None:
            loaded = Figure(title, billed.volume.invoiced, unit="BRL", day=first, facts=(billed.volume,))
            _compare(found, billed, loaded)
    return found
