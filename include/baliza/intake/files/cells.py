"""Cells and sheets, whatever format they came in."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from baliza.errors import FileError
from baliza.messages import Message, grouped, message

MAX_ROWS = 1_000_000
MAX_CELLS = 40_000_000
MAX_COLUMNS = 16_384  # in any sheet of Excel

Cell = str | Decimal | datetime | date | time
Rows = Iterable[tuple[int, Sequence[Cell]]]  # each with its row number

_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(General|E[+-]|.)', re.I)
_NO_VALUE_MARKS = frozenset(  # not shown
    {
        "-",
        "--",
        "\u2013",
        "\u2014",
        ".",
        "..",
        "...",
        "***",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#n/a n/a",
        "=na()",
        "nd",
        "n/d",
        "n.d.",
        "#n/d",
        "null",
        "nan",
        "none",
        "feriado",
        "holiday",
    }
)


class Labelled(str):
    """A workbook's number that shows with a currency, unit or percent sign."""

    number: Decimal
    label: str

    @classmethod
    def of(cls, number: Decimal, before: str = "", after: str = "") -> "Labelled":
        cell = cls(f"{before}{number:f}{after}".strip())
        cell.number = number
        cell.label = f"{before} {after}".strip()
        return cell


class Unusable(str):
    """A cell that has no value to read. Its `reason` says why.

    Its text only stands in for the value while the layout is worked out, where it counts as prose.
    """

    reason: Message

    @classmethod
    def of(cls, text: str, reason: Message) -> "Unusable":
        cell = cls(text)
        cell.reason = reason
        return cell


NO_RESULT = Unusable.of(
    "is a formula with no saved result",  # not shown
    message(
        "cell-formula-not-saved", "is a formula with no saved result; open the workbook, let it calculate and save it"
    ),
)
STRUCK_OUT = Unusable.of(
    "is struck through",  # not shown
    message("cell-struck-through", "is struck through; delete the row, or give it the status cancelled"),
)


class Merge(NamedTuple):
    """A range of merged cells, including both ends. Rows count from 1, and columns from 0."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


@dataclass
class Sheet:
    """A workbook's sheet, or the rows of a text file, which has no name."""

    name: str
    rows: list[tuple[int, Sequence[Cell]]] = field(default_factory=list)
    hidden: bool = False
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    counts_from_1904: bool = False
    separator: str = ""  # of a text file


class Tally:
    """Counts a file's cells as they are read, and refuses a file that is past the limits."""

    def __init__(self) -> None:
        self.cells = 0

    def count(self, row: int, cells: int) -> None:
        self.cells += cells
        if row > MAX_ROWS or self.cells > MAX_CELLS:
            raise FileError(
                message(
                    "file-past-cell-limit",
                    "the file is past the limit of {rows} rows or {cells} cells",
                    rows=grouped(MAX_ROWS),
                    cells=grouped(MAX_CELLS),
                )
            )

    def add(self, sheet: Sheet, row: int, cells: Sequence[Cell]) -> None:
        self.count(row, len(cells))
        if cells:
            sheet.rows.append((row, cells))


class _Format(NamedTuple):
    before: str
    after: str
    is_percentage: bool


@lru_cache(maxsize=1024)
def _format_of(code: str) -> _Format:
    """What a number format writes around the digits. A percent sign scales only where it is not quoted."""
    before = after = digits = ""
    is_percentage = False
    for part in _FORMAT_PART.finditer(code):
        bare = part[4] or ""
        if bare == ";":
            break
        if bare in ("0", "#", "?", ".", ",", "@") or len(bare) > 1:
            digits += bare
            continue
        is_percentage = is_percentage or bare == "%"
        text = part[1] or part[2] or part[3] or bare
        if digits:
            after += text
        else:
            before += text
    if digits.endswith(","):  # the format shows thousands, but the stored number is not scaled
        after = re.sub(r"(?i)\b(mil|mi|k|mm?|mn)\b", "", after)
    if not re.search(r"[^\W\d]|[$%¢€£¥]", before + after):
        return _Format(before="", after="", is_percentage=False)
    return _Format(before=before, after=after, is_percentage=is_percentage)


def number_cell(value: float, format_code: str = "") -> Cell:
    """Makes a cell of a workbook's number, with Excel's 15 digits. In a percentage format, 0.144 becomes 14.4%."""
    number = Decimal(value) if isinstance(value, int) else Decimal(format(value, ".15g"))
    if not number.is_finite():
        return str(value)
    shown = _format_of(format_code)
    if shown.is_percentage:
        number = number.scaleb(2)
    if shown.before or shown.after:
        return Labelled.of(number, shown.before, shown.after)
    return number


def typed_cell(value: object, format_code: str = "") -> Cell:
    """Makes a cell of a value that a workbook library gives."""
    if isinstance(value, str | date | time):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_cell(value, format_code)
    if isinstance(value, timedelta) and timedelta(0) <= value < timedelta(days=1):
        return (datetime.min + value).time()
    return "" if value is None else str(value)


def is_filled(cell: Cell) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else True


def marks_no_value(cell: Cell) -> bool:
    """Whether a cell holds one of the marks, such as `null` or `#N/A`, that stand for a day with no value."""
    return isinstance(cell, str) and cell.strip().casefold() in _NO_VALUE_MARKS


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    """The cell at a position, without the spaces around it. A cell past the row's end is empty."""
    if position >= len(cells):
        return ""
    cell = cells[position]
    return cell.strip() if type(cell) is str else cell
