"""A number with its lineage, and the flags that travel with it."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache

from msgspec import Struct

from baliza.exact import mean
from baliza.messages import Text, counted_message, joined, message
from baliza.records.fact import Fact
from baliza.records.line import Line

CARRIED = 1 << 0
INDICATIVE = 1 << 1
SIMULATED = 1 << 2
SINGLE_SOURCE = 1 << 3
PARTIAL = 1 << 4
ESTIMATE = 1 << 5
APPROXIMATE = 1 << 6
PENDING = 1 << 7
BLOCKED = 1 << 8
OUTDATED = 1 << 9
SUBSIDISED = 1 << 10
BASIS_CHANGED = 1 << 11
DUAL_FUEL = 1 << 12
CONFIDENTIAL = 1 << 13  # it would give a confidential contract away, so only editors see it
# These two stop a price from going out, so they never reach a published row.
WITHHELD = PENDING | BLOCKED

FROM_CATALOG = message("formula-from-catalog", "catalog")  # the formula of a constant
TERM_PLACE = re.compile(r"\{(\d+)\}")  # where a formula names one of its terms, by position

_FLAG_NAMES = {
    APPROXIMATE: "approximate",
    BASIS_CHANGED: "basis-changed",
    CARRIED: "carried",
    CONFIDENTIAL: "confidential",
    DUAL_FUEL: "dual-fuel",
    ESTIMATE: "estimate",
    INDICATIVE: "indicative",
    OUTDATED: "outdated",
    PARTIAL: "partial",
    SIMULATED: "simulated",
    SINGLE_SOURCE: "single-source",
    SUBSIDISED: "subsidised",
}


@cache
def flags_text(flags: int) -> str:
    """Writes flags as they are published, such as 'carried;indicative'."""
    return ";".join(name for bit, name in _FLAG_NAMES.items() if flags & bit)


def flags_from(text: str) -> int:
    """Reads the flags of a published row."""
    return sum(bit for bit, name in _FLAG_NAMES.items() if name in text.split(";"))


class Figure(Struct, gc=False):
    """A number, with the formula, terms and facts that it came from."""

    name: Text
    value: Decimal
    unit: str
    day: date
    flags: int = 0
    formula: Text = ""  # words go in a message, and a plain string is arithmetic with {0}, {1}... for the terms
    terms: tuple["Figure", ...] = ()
    method: str = ""
    line: Line | None = None  # set on a price
    facts: tuple[Fact, ...] = ()  # the stored inputs that it was read from
    note: Text = ""  # why it bears a flag, for its explanation


def flags_of(figures: Iterable[Figure]) -> int:
    """Returns every flag that any of the figures bears."""
    flags = 0
    for figure in figures:
        flags |= figure.flags
    return flags


def derived(
    name: Text, value: Decimal, *, unit: str, day: date, formula: Text, terms: Sequence[Figure], flags: int = 0
) -> Figure:
    """Makes a figure that is worked out from other figures, and inherits their flags."""
    return Figure(name, value, unit=unit, day=day, flags=flags | flags_of(terms), formula=formula, terms=tuple(terms))


@cache
def _mean_formula(count: int) -> Text:
    if count > 12:
        return counted_message("formula-mean-of-values", "mean of {count} value", "mean of {count} values", count=count)
    if count == 1:
        return "{0}"
    total = " + ".join(f"{{{position}}}" for position in range(count))
    return f"({total}) / {count}"


def averaged(name: Text, day: date, terms: list[Figure]) -> Figure:
    """Returns the plain mean of the terms."""
    return derived(
        name,
        mean([term.value for term in terms]),
        unit=terms[0].unit,
        day=day,
        formula=_mean_formula(len(terms)),
        terms=terms,
    )


def doubt(figure: Figure, flag: int, why: Text) -> None:
    """Flags a figure in place, and notes why. Use it only on a figure just made, since others are shared by prices."""
    figure.flags |= flag
    figure.note = joined([figure.note, why], " ")
