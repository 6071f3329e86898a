"""Reads a number that a person typed, and writes a number as Brazil does."""

import re
from decimal import Decimal

_SWAPPED_MARKS = str.maketrans(",.", ".,")
_ENGLISH = re.compile(r"-?([1-9]\d{0,2}(,\d{3}){1,3}|\d{1,12})(\.\d{1,12})?", re.ASCII)
_UNGROUPED = re.compile(r"-?\d{1,12}([.,]\d{1,12})?", re.ASCII)
_COMMA_IN_DOUBT = re.compile(r"-?[1-9]\d{0,2},\d{3}", re.ASCII)


def with_brazilian_marks(number: str) -> str:
    """Turns `1,234.5` into `1.234,5`."""
    return number.translate(_SWAPPED_MARKS)


def read_number(text: str, language: str | None) -> Decimal | None:
    """The number that `text` spells, or None if it spells none.

    The language settles `2.495`: it is 2495 in Portuguese (`pt`), and 2.495 in English (`en`). A spelling that only
    the other language has, such as `2495.50` in Portuguese, is taken too.

    With no language, no thousands mark is taken. `2,5` is 2.5, and `2,500` is refused, since it could also be 2500.
    """
    typed = text.strip()
    if language is None:
        is_plain = _UNGROUPED.fullmatch(typed) and not _COMMA_IN_DOUBT.fullmatch(typed)
        return Decimal(typed.replace(",", ".")) if is_plain else None
    typed = typed.replace("\u2212", "-").removeprefix("+")
    swapped = typed.translate(_SWAPPED_MARKS)
    for spelling in (swapped, typed) if language == "pt" else (typed, swapped):
        if _ENGLISH.fullmatch(spelling):
            return Decimal(spelling.replace(",", ""))
    return None
