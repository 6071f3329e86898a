"""Reads a column of numbers spelt 1.234,56 or 1,234.56."""

import re
import struct
from collections.abc import Iterable
from decimal import Context, Decimal
from typing import NamedTuple

from baliza.catalog.entries import Range
from baliza.errors import BadValueError
from baliza.exact import places_of, trimmed
from baliza.intake.files.cells import Cell, Labelled
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, Qualifiers, amount_qualifiers
from baliza.messages import message

# A sign or bracket may stand outside the label: -R$ 5,00 and (US$ 5) are both negative.
_LABELLED = re.compile(
    r"'?(?P<lead>[-+(]?)(?P<before>[^\d(+-]*?(?:m3[^\d(+-]*?)?)"
    r"(?P<digits>[-+(]?\s*[.,]?\d[\d.,\s'\u2019]*(?:[eE][+-]?\d+)?[-)]?)"
    r"(?P<after>[^\d\s.,].*?)??(?P<close>\)?)"
)
_GROUPING = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"\d+([eE][+-]?\d{1,2})?", re.ASCII)
_DIGITS_AND_MARKS = re.compile(r"-?\d([\d.,]*\d)?")
_SPELLINGS = {
    point: re.compile(
        rf"\d*(\{point}\d*)?([eE][+-]?\d{{1,2}})?|[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{point}\d*)?", re.ASCII
    )
    for point, group in (".,", ",.")
}
_LARGEST = Decimal("1e15")
_MAX_LENGTH = 40
_SINGLE_DIGITS = 6  # the digits that a single-precision float always keeps
_DOUBLE_DIGITS = 15
_MOST_REAL_DIGITS = 10  # of a price that came through a double-precision float


class Spelling(NamedTuple):
    """A cell's value under each decimal mark that it could have. A plain integer has the mark ''."""

    readings: dict[str, Decimal]
    qualifiers: Qualifiers = NO_QUALIFIERS

    @property
    def is_ambiguous(self) -> bool:
        return len(self.readings) > 1


def split_label(cell: str) -> tuple[str, str]:
    """Splits a cell into its signed digits and the label around them, such as 'R$'."""
    parts = _LABELLED.fullmatch(cell.replace("\u2212", "-").replace("\u2013", "-").rstrip("* "))
    if parts is None or len(cell) > 2 * _MAX_LENGTH:
        return "", ""
    close = parts["close"] if "(" in parts["lead"] + parts["digits"] else ""
    digits = parts["lead"] + parts["digits"].strip() + close
    return digits.removeprefix("+"), f"{parts['before']} {parts['after'] or ''}".strip()


def spelling_of(cell: Cell) -> Spelling:
    readings = {}
    label = ""
    if isinstance(cell, Labelled):
        readings = {"": cell.number}
        label = cell.label
    elif isinstance(cell, Decimal):
        readings = {"": cell}
    elif isinstance(cell, str):
        digits, label = split_label(cell[:100])
        readings = _text_readings(digits)
    qualifiers, rest = amount_qualifiers(label)
    is_understood = not rest and (qualifiers != NO_QUALIFIERS or not label)
    if not readings or not is_understood or any(abs(value) >= _LARGEST for value in readings.values()):
        raise BadValueError(message("cell-not-a-number", "{text!r} is not a number", text=str(cell)[:40]))
    return Spelling({mark: trimmed(value) for mark, value in readings.items()}, qualifiers)


def _without_sign(negative: str) -> str:
    """(5), -5 and 5- all become 5."""
    if negative.startswith("("):
        return negative[1:-1].strip()
    if negative.startswith("-"):
        return negative[1:].strip()
    return negative[:-1].strip()


def _text_readings(cell: str) -> dict[str, Decimal]:
    text = _GROUPING.sub("", cell).strip()
    negative = text[:1] == "-" or text[-1:] == "-" or (text[:1], text[-1:]) == ("(", ")")
    if negative:
        text = _without_sign(text)
    if len(text) > _MAX_LENGTH or not any(map(str.isdigit, text.lower().partition("e")[0])):
        return {}
    sign = "-" if negative else ""
    if _PLAIN.fullmatch(text):
        return {"": Decimal(sign + text)}
    return {
        point: Decimal(sign + text.replace("," if point == "." else ".", "").replace(point, "."))
        for point, pattern in _SPELLINGS.items()
        if pattern.fullmatch(text)
    }


def read_plain(text: str) -> Decimal | None:
    """Reads bare digits whose last mark is the decimal one, so `1.234` and `1,234` are both 1.234. Else gives None."""
    if not _DIGITS_AND_MARKS.fullmatch(text):
        return None
    return next((value for mark, value in _text_readings(text).items() if mark in text), None)


def _digits_of(value: Decimal) -> int:
    return len(value.normalize().as_tuple().digits)


def without_float_noise(value: Decimal) -> Decimal:
    """Reads 95.36000061035156 as 95.36, and 33.290001 as 33.29. Keeps digits that no float would have added."""
    if _digits_of(value) < _SINGLE_DIGITS + 2:
        return value
    meant = Context(prec=_SINGLE_DIGITS).normalize(value)
    (as_single,) = struct.unpack("f", struct.pack("f", float(meant)))
    last_place = Decimal(1).scaleb(-min(places_of(value), _DOUBLE_DIGITS - value.adjusted() - 1))
    if abs(Decimal(as_single) - value) < last_place:
        return trimmed(meant)
    meant = Context(prec=_DOUBLE_DIGITS).normalize(value)
    return trimmed(meant) if _digits_of(meant) <= _MOST_REAL_DIGITS else value


def proven_marks(spellings: Iterable[Spelling]) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    return {mark for spelling in spellings if not spelling.is_ambiguous for mark in spelling.readings} - {""}


def plausible_mark(spelling: Spelling, bounds: Range | None) -> str | None:
    fitting = [mark for mark, value in spelling.readings.items() if bounds and bounds[0] <= value <= bounds[1]]
    return fitting[0] if len(fitting) == 1 else None


def _ungrouped(number: Decimal) -> Decimal | int:
    """A reading as a message's argument. With a thousands mark, it would look like the cell's other reading."""
    return number if number % 1 else int(number)


def settle(text: str, spelling: Spelling, bounds: Range | None, column: set[str], elsewhere: list[set[str]]) -> Decimal:
    """Decides what 1.234 means: by its column's other cells, then by its plausible range, then by wider evidence."""
    by_range = plausible_mark(spelling, bounds)
    if len(column) == 1:
        mark = next(iter(column))
        if by_range not in (None, mark):
            raise BadValueError(
                message(
                    "number-unlike-its-column",
                    "{text!r} reads as {reading} like the rest of its column,"
                    " but only {plausible} is plausible; spell it as the others are",
                    text=text,
                    reading=_ungrouped(spelling.readings[mark]),
                    plausible=_ungrouped(spelling.readings[by_range or mark]),
                )
            )
        return spelling.readings[mark]
    if by_range:
        return spelling.readings[by_range]
    wider = next((marks for marks in elsewhere if marks), set())
    if not column and len(wider) == 1:
        return spelling.readings[next(iter(wider))]
    small, large = sorted(spelling.readings.values(), key=abs)
    raise BadValueError(
        message(
            "number-ambiguous",
            "{text!r} is ambiguous: it could be {small} or {large}; drop the thousands mark or add a decimal place",
            text=text,
            small=_ungrouped(small),
            large=_ungrouped(large),
        )
    )
