"""What an edition says, already worded. The page, the PDF and the email each draw these same blocks."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from baliza.publish.curves import Curve
from baliza.publish.language import Language

Tone = Literal["", "lead", "mid", "quiet", "up", "down"]


class TableCell(NamedTuple):
    text: str
    tone: Tone = ""
    note: str = ""
    marks: Sequence[str] = ()
    phone_note: str = ""  # stands in for the columns that a phone leaves out


class TableColumn(NamedTuple):
    heading: str
    holds: Literal["text", "label", "number"] = "text"  # only text wraps
    on_phone: bool = True


class Table(NamedTuple):
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[TableCell]]


class Passage(NamedTuple):
    text: str
    style: Literal["plain", "commentary", "small"] = "plain"
    label: str = ""  # in bold, before the text


class KeyPrice(NamedTuple):
    title: TableCell
    value: str
    unit: str
    change: TableCell


class KeyPrices(NamedTuple):
    prices: Sequence[KeyPrice]


class LineChart(NamedTuple):
    curves: Sequence[Curve]


class Bar(NamedTuple):
    label: str
    value: Decimal


class BarChart(NamedTuple):
    """Bars from zero, with a line across them at `level`."""

    bars: Sequence[Bar]
    level: Decimal
    caption: str


Block = Table | Passage | KeyPrices | LineChart | BarChart


class Chapter(NamedTuple):
    heading: str
    blocks: Sequence[Block]


class Document(NamedTuple):
    language: Language
    title: str
    dateline: str
    banner: str  # empty unless the data is simulated
    opening: Sequence[Chapter]
    body: Sequence[Chapter]
    notes: Sequence[Passage]


def change_cell(change: Decimal | None, language: Language, suffix: str = "") -> TableCell:
    if change is None:
        return TableCell("")
    text = language.number(change, signed=True) + suffix
    if not change:
        return TableCell(text, "quiet")
    return TableCell(text, "up" if change > 0 else "down")


def spelt_out(cell: TableCell, language: Language) -> str:
    """Writes a cell with its note and marks as plain text."""
    words = [cell.text, cell.note]
    if cell.marks:
        words.append(f"[{', '.join(language.say(mark) for mark in cell.marks)}]")
    return " ".join(filter(None, words))
