"""A line names one published value of a day."""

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
    """A cached `Line`. A run asks for the same few lines on every day, and a look-up is faster than building one."""
    return Line(series, period, field, unit)
