"""A number with its lineage, and the flags that travel with it."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache

from msgspec import Struct

from baliza.exact import mean
from baliza.records.fact import Fact

Line = tuple[str, str, str, str]  # series, period, field, unit

CARRIED, INDICATIVE, SIMULATED, SINGLE_SOURCE, PARTIAL, ESTIMATE, APPROXIMATE, PENDING, BLOCKED = (
    1 << bit for bit in range(9)
)
# These two stop a price from going out, so they never reach a published row.
WITHHELD = PENDING | BLOCKED

_FLAG_NAMES = {
    APPROXIMATE: "approximate",
    CARRIED: "carried",
    ESTIMATE: "estimate",
    INDICATIVE: "indicative",
    PARTIAL: "partial",
    SIMULATED: "simulated",
    SINGLE_SOURCE: "single-source",
}


@cache
def flags_text(flags: int) -> str:
    return ";".join(name for bit, name in _FLAG_NAMES.items() if flags & bit)


@cache
def flags_from(text: str) -> int:
    return sum(bit for bit, name in _FLAG_NAMES.items() if name in text.split(";"))


class Figure(Struct, gc=False):
    name: str
    value: Decimal
    unit: str
    day: date
    flags: int = 0
    formula: str = ""  # {0}, {1}... stand for the terms
    terms: tuple["Figure", ...] = ()
    method: str = ""
    line: Line | None = None  # set on a price
    facts: tuple[Fact, ...] = ()  # the stored inputs that it was read from


def flags_of(figures: Iterable[Figure]) -> int:
    flags = 0
    for figure in figures:
        flags |= figure.flags
    return flags


def derived(name: str, value: Decimal, unit: str, day: date, formula: str, *terms: Figure, flags: int = 0) -> Figure:
    """A step on the way to a price. It takes its terms' flags."""
    return Figure(name, value, unit, day, flags | flags_of(terms), formula, terms)


@cache
def _mean_formula(count: int) -> str:
    if count > 12:
        return f"mean of {count} values"
    return "{0}" if count == 1 else f"({' + '.join(f'{{{n}}}' for n in range(count))}) / {count}"


def averaged(name: str, day: date, terms: list[Figure]) -> Figure:
    return derived(name, mean([term.value for term in terms]), terms[0].unit, day, _mean_formula(len(terms)), *terms)


class Missing(Exception):
    """An input that a price needs is not there."""

    def __init__(self, subject: str, detail: str, *, stale_since: date | None = None, source: str = "") -> None:
        self.subject = subject
        self.detail = detail
        self.stale_since = stale_since  # set when the input used to arrive, which is worth an alert
        self.source = source

    def again(self) -> "Missing":
        """A copy to raise, so that a remembered failure never gathers a traceback."""
        return Missing(self.subject, self.detail, stale_since=self.stale_since, source=self.source)

    def __str__(self) -> str:
        return f"{self.subject}: {self.detail}"
