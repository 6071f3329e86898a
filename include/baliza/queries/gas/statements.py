"""What an invoice and a budget share: their rows, their explanation and their workbook. All of it is for editors."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from baliza.calendars.days import add_months, days_between, month_end, month_name, spans
from baliza.errors import NotFoundError
from baliza.kinds import KINDS
from baliza.messages import Reason, Text, joined, marked, message, month
from baliza.names import slug, unknown
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.gas.bills import BillLine
from baliza.pricing.gas.terms import ContractRows, stored_contracts
from baliza.pricing.model.figures import Figure, flags_text
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import Snapshot, waiting_files
from baliza.publish.language import Language
from baliza.publish.live_workbook import LiveSheet, figures_under, is_arithmetic, live_workbook
from baliza.queries.explain import steps_of
from baliza.queries.explanation import Step
from baliza.queries.price_words import flag_words
from baliza.workspace import Workspace

ALL = "(all)"  # in place of a contract or a month, in a total. No contract can have this name
_COLUMNS = ("contract", "month", "item", "volume", "price", "amount", "flags")
_BASE_COLUMNS = ("base_price", "base_amount", "change")
_HEADINGS = (marked("Contract"), marked("Month"), marked("Item"), marked("Volume, m3"), marked("Price, BRL/m3"))
_AMOUNT_HEADINGS = (marked("Amount, BRL"), marked("Flags"))
_BASE_HEADINGS = (marked("Base price"), marked("Base amount"), marked("Change"))
_WORKINGS_HEADINGS = (marked("Figure"), marked("Value"), marked("Unit"), marked("Flags"), marked("Origin"))
_RUN_OF_MONTHS = Reason("span-of-months", "{first} to {last}")
_LONGEST_LOOK_BACK = 48  # months: a yearly reset, with the longest lag and window


class StatementLine(NamedTuple):
    """A line of one contract's month, or of a total. In a scenario it has the base's line beside it."""

    contract: str
    month: date | None  # none for a total of several months
    line: BillLine
    base: BillLine | None = None
    change: Figure | None = None


def _value(figure: Figure | None) -> Decimal | None:
    return figure.value if figure else None


@dataclass
class Statement:
    """An invoice or a budget."""

    title: Text
    lines: list[StatementLine]
    evaluation: Evaluation
    flags: int = 0  # of every line, besides its own
    warnings: list[Text] = field(default_factory=list)  # what is left out of it
    notes: list[Text] = field(default_factory=list)

    @property
    def remarks(self) -> list[Text]:
        return [*self.warnings, *self.notes]

    @property
    def has_base(self) -> bool:
        return any(each.base for each in self.lines)

    @property
    def shown(self) -> list[StatementLine]:
        return [each for each in self.lines if not each.line.is_empty]

    @property
    def header(self) -> tuple[str, ...]:
        return (*_COLUMNS, *_BASE_COLUMNS) if self.has_base else _COLUMNS

    def flags_of(self, each: StatementLine) -> str:
        of_base = each.base.amount.flags if each.base else 0
        return flags_text(each.line.amount.flags | of_base | self.flags | self.evaluation.base_flags)

    def rows(self) -> Iterator[Sequence[Any]]:
        """Yields the cells under `header`."""
        for each in self.shown:
            line = each.line
            names = (each.contract, month_name(each.month) if each.month else ALL, line.item)
            cells = (*names, _value(line.volume), _value(line.price), line.amount.value, self.flags_of(each))
            if each.base:
                yield (*cells, _value(each.base.price), each.base.amount.value, _value(each.change))
            else:
                yield cells


def evaluation_on(workspace: Workspace, first: date, day: date) -> Evaluation:
    """Returns the context for bills from a month on. It can read no input that is dated after the day."""
    earliest = add_months(min(first, day), -_LONGEST_LOOK_BACK)
    return workspace.evaluation(workspace.scope("gas-power", day, day), workspace.snapshot(earliest, day))


def own_contracts(snapshot: Snapshot) -> ContractRows:
    """Returns the desk's contracts. The examples have no quantities, and are never billed."""
    rows = stored_contracts(snapshot)
    if not rows:
        raise NotFoundError(message("no-contract-loaded", "no gas contract is loaded yet"))
    return ContractRows(rows)


def contract_named(contracts: ContractRows, typed: str) -> str:
    """Returns a contract's stored name, from that or from the name in its file."""
    if slug(typed) not in contracts.names:
        raise NotFoundError(unknown("contract", typed, contracts.names))
    return slug(typed)


def months_text(months: Sequence[date]) -> Text:
    """Names months in order, with each unbroken run as its first and last."""
    runs = spans(day for first in months for day in days_between(first, month_end(first)))
    return joined(
        month(first) if first == last.replace(day=1) else _RUN_OF_MONTHS(first=month(first), last=month(last))
        for first, last in runs
    )


def why_no_bill(contract: str, months: Sequence[date], missing: Missing) -> Text:
    return message(
        "bill-lacks-input",
        "{contract} has no bill for {months}, for lack of {input}: {detail}",
        contract=contract,
        months=months_text(months),
        input=missing.subject,
        detail=missing.detail,
    )


def doubts_in(lines: Iterable[StatementLine]) -> list[Text]:
    """Returns the notes that say why a figure behind the lines is flagged, each once."""
    figures = figures_under((each.line.amount for each in lines), seen=set())
    return list(dict.fromkeys(figure.note for figure in figures if figure.note))


def quarantine_warnings(snapshot: Snapshot, kinds: Sequence[str]) -> list[Text]:
    """Warns that a file which could change the bills is in quarantine."""
    return [
        message(
            "bill-file-in-quarantine",
            "A file of {kind} is in quarantine (gate {gate}), and is not used here.",
            kind=KINDS[file.kind].named,
            gate=file.gate,
        )
        for file in waiting_files(snapshot)
        if file.kind in kinds
    ]


def explained(workspace: Workspace, statement: Statement) -> list[tuple[StatementLine, Step]]:
    """Explains each line down to its inputs. A line that is built on others only names them."""
    shown = statement.shown
    amounts = [each.line.amount for each in shown]
    return list(zip(shown, steps_of(workspace, amounts, statement.evaluation), strict=True))


def _names(each: StatementLine, language: Language) -> list[str]:
    everything = language.say("all")
    period = language.period(month_name(each.month)) if each.month else everything
    return [everything if each.contract == ALL else each.contract, period]


def _figures_of(each: StatementLine) -> list[Figure | None]:
    beside = [each.base.price, each.base.amount, each.change] if each.base else []
    return [each.line.volume, each.line.price, each.line.amount, *beside]


def _workings(workspace: Workspace, statement: Statement, language: Language) -> LiveSheet:
    """Lists every figure behind the lines, under the first bill that uses it."""
    seen = {id(figure) for each in statement.lines for figure in _figures_of(each)}
    found = [(each, figure) for each in statement.lines for figure in figures_under(_figures_of(each), seen)]
    steps = steps_of(workspace, [figure for _, figure in found], statement.evaluation)
    rows: list[list[Figure | str]] = []
    for (each, figure), step in zip(found, steps, strict=True):
        how = "" if is_arithmetic(figure) else step.workings(language).formula
        origin = joined([how, step.note, *(origin.text for origin in step.origins)], "; ")
        about = (language.unit(figure.unit), language.render(flag_words(step.flags)), language.render(origin))
        rows.append([*_names(each, language), language.render(step.name), figure, *about])
    header = [*_HEADINGS[:2], *_WORKINGS_HEADINGS]
    return LiveSheet(language.say("Workings"), list(map(language.say, header)), rows)


def workbook_of(workspace: Workspace, statement: Statement, language: Language) -> bytes:
    """Returns a workbook whose amounts are live formulas, down to the inputs."""
    rows = []
    for each in statement.lines:
        volume, price, amount, *beside = _figures_of(each)
        flags = language.render(flag_words(statement.flags_of(each)))
        rows.append([*_names(each, language), language.render(each.line.title), volume, price, amount, flags, *beside])
    header = [*_HEADINGS, *_AMOUNT_HEADINGS, *(_BASE_HEADINGS if statement.has_base else ())]
    notes = [
        *map(language.render, statement.remarks),
        language.say("Numbers in blue are inputs. The rest are formulas."),
    ]
    lines = LiveSheet(language.render(statement.title), list(map(language.say, header)), rows, notes)
    return live_workbook([lines, _workings(workspace, statement, language)])
