"""What tells one published value from another on a day."""

from functools import cache
from typing import NamedTuple


class Line(NamedTuple):
    """One field of a series, for one period and in one unit."""

    series: str
    period: str
    field: str
    unit: str


@cache
def line_of(series: str, period: str, field: str, unit: str) -> Line:
    """A line that is built only once. A run asks for the same few every day, and building one costs more."""
    return Line(series, period, field, unit)
