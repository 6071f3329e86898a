"""The shapes and axes that every chart is made of. `render/svg.py` and `render/pdf/figures.py` draw them.

Positions are measured from the top left, in units that are about one pixel on a page.
"""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from baliza.publish.language import Language

FONT_SIZE = 11
SAMPLE_WIDTH = 24  # of a sample in a legend
INK = "#17232e"
QUIET = "#586573"
_TICKS = 4


class Pen(NamedTuple):
    """How a shape is painted. An empty colour paints nothing, and `opacity` is the fill's."""

    stroke: str = ""
    fill: str = ""
    width: float = 1
    dashes: tuple[float, ...] = ()
    opacity: float = 1


BAND = Pen(fill="#12557f", opacity=0.14)
_GRID = Pen(stroke="#dde2e7")


class Polyline(NamedTuple):
    """A line through points. A pen with a fill closes it into a polygon."""

    points: Sequence[tuple[float, float]]
    pen: Pen
    title: str = ""  # shown on hover


class Dot(NamedTuple):
    x: float
    y: float
    radius: float
    pen: Pen
    title: str = ""  # shown on hover


class Label(NamedTuple):
    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    colour: str = QUIET


DrawingPart = Polyline | Dot | Label


class LegendKey(NamedTuple):
    sample: Polyline | Dot  # centred on (0, 0)
    text: str


class Drawing(NamedTuple):
    width: int
    height: int
    parts: Sequence[DrawingPart]
    description: str  # for screen readers
    legend: Sequence[LegendKey] = ()
    note: str = ""  # shown after the legend


def box(left: float, top: float, right: float, bottom: float, pen: Pen) -> Polyline:
    return Polyline([(left, top), (right, top), (right, bottom), (left, bottom)], pen)


def line_key(pen: Pen, text: str) -> LegendKey:
    return LegendKey(Polyline([(-SAMPLE_WIDTH / 2, 0), (SAMPLE_WIDTH / 2, 0)], pen), text)


def _ticks(low: float, high: float) -> tuple[list[float], int]:
    """Returns round values that span low to high, and the decimal places that their labels need."""
    spread = (high - low) or abs(high) / 50 or 1
    power = 10 ** math.floor(math.log10(spread / _TICKS))
    step = next(size * power for size in (1, 2, 5, 10) if spread / (size * power) <= _TICKS + 1)
    first, last = math.floor(low / step), math.ceil(high / step)
    if first == last:
        first -= 1
        last += 1
    return [step * count for count in range(first, last + 1)], max(0, -math.floor(math.log10(step)))


class Axes:
    """Places dates or times across a drawing, and prices up it. `inset` keeps the first and last off the edges."""

    def __init__(
        self, times: Sequence[date], prices: Sequence[Decimal], width: int, height: int, inset: int = 0
    ) -> None:
        self._first = min(times)
        self._span = max(times) - self._first
        self._ticks, self._places = _ticks(float(min(prices)), float(max(prices)))
        self._inset = inset
        self._top = 12
        self._bottom = height - 26
        self.left = 58
        self.right = width - 14

    def x(self, at: date) -> float:
        share = (at - self._first) / self._span if self._span else 0.5
        return self.left + self._inset + (self.right - self.left - 2 * self._inset) * share

    def y(self, price: Decimal | float) -> float:
        share = (float(price) - self._ticks[0]) / (self._ticks[-1] - self._ticks[0])
        return self._bottom - (self._bottom - self._top) * share

    def within_scale(self, price: Decimal) -> float:
        """Returns the price or, if it is off the scale, the nearer end of the scale."""
        return min(max(float(price), self._ticks[0]), self._ticks[-1])

    def level(self, price: Decimal | float, pen: Pen) -> Polyline:
        return Polyline([(self.left, self.y(price)), (self.right, self.y(price))], pen)

    def grid(self, language: Language) -> Iterator[DrawingPart]:
        for tick in self._ticks:
            yield self.level(tick, _GRID)
            yield Label(self.left - 8, self.y(tick) + 4, language.number(round(Decimal(tick), self._places)), "end")

    def time_label(self, at: date, text: str) -> Label:
        x = self.x(at)
        return Label(x, self._bottom + 20, text, "end" if x == self.right else "middle")
