"""Line charts: their layout, and their drawing as inline SVG, so that a page needs no script and no outside host."""

import math
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from markupsafe import Markup

from baliza.pricing.model.headline import HEADLINE_FIELDS
from baliza.pricing.plan import Plan
from baliza.publish.board import by_line, shown_headline
from baliza.publish.language import Language
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection

COLOURS = ("#12557f", "#c2571a", "#2a7f62", "#7a4a9c", "#8a7414")
_TICKS = 4
_LEFT = 58
_TOP = 10


class Point(NamedTuple):
    day: date
    value: Decimal
    low: Decimal | None
    high: Decimal | None


class Curve(NamedTuple):
    series: str
    title: str
    unit: str
    points: list[Point]


def curve_of(
    database: Database,
    plan: Plan,
    selection: Selection,
    unit: str = "",
    period: str | None = None,
    language: str = "en",
) -> Curve:
    """One series. Where it has several periods and none is asked for, each day's front period."""
    series = selection.pattern
    calculator = plan.calculators_of(series)[0]
    unit = unit or calculator.shapes[0].unit
    rows = prices.latest(database, selection._replace(unit=unit, fields=HEADLINE_FIELDS))
    points = []
    for day, periods in by_line(rows)[series].items():
        priced = {name: units[unit] for name, units in periods.items() if shown_headline(units[unit]) is not None}
        fields = priced.get(_front_period(priced, day) if period is None else period)
        if fields and (value := shown_headline(fields)) is not None:
            low = fields["low"].value if "low" in fields else None
            high = fields["high"].value if "high" in fields else None
            points.append(Point(day, value, low, high))
    return Curve(series, Language(language).series_title(calculator, series), unit, points)


def _front_period(periods: Collection[str], day: date) -> str:
    """The day's own vintage, or else the nearest period."""
    vintage = str(day.year)
    return vintage if vintage in periods else min(periods, default="")


class Chart(NamedTuple):
    """Drawn for a laptop and for a phone, so that its labels stay legible on both."""

    broad: Markup
    narrow: Markup


def chart(curves: Sequence[Curve], language: Language, height: int = 300) -> Chart:
    return Chart(
        broad=_drawn(curves, language, width=1000, height=height),
        narrow=_drawn(curves, language, width=380, height=210),
    )


def ticks(low: float, high: float) -> tuple[list[float], int]:
    """Round values that span low to high, and the decimal places that their labels need."""
    spread = (high - low) or abs(high) / 50 or 1
    power = 10 ** math.floor(math.log10(spread / _TICKS))
    step = next(size * power for size in (1, 2, 5, 10) if spread / (size * power) <= _TICKS + 1)
    first, last = math.floor(low / step), math.ceil(high / step)
    if first == last:
        first -= 1
        last += 1
    return [step * count for count in range(first, last + 1)], max(0, -math.floor(math.log10(step)))


class Spot(NamedTuple):
    """Measured from the top left."""

    x: float
    y: float


class Label(NamedTuple):
    at: float  # along its axis
    text: str


class Layout(NamedTuple):
    """Where everything in a line chart falls."""

    left: float
    right: float
    levels: list[Label]
    dates: list[Label]
    band: list[Spot]
    lines: list[list[Spot]]


class _Axes:
    """Where a date and a value fall in the drawing, and the labels that say so."""

    def __init__(self, days: Sequence[date], values: Sequence[Decimal], width: int, height: int) -> None:
        self._first = min(days)
        self._span_days = (max(days) - self._first).days
        self._ticks, self._places = ticks(float(min(values)), float(max(values)))
        self._width = width
        self.right = width - 14
        self._bottom = height - 24

    def x(self, day: date) -> float:
        share = (day - self._first).days / self._span_days if self._span_days else 0.5
        return _LEFT + (self.right - _LEFT) * share

    def y(self, value: Decimal | float | None) -> float:
        lowest, highest = self._ticks[0], self._ticks[-1]
        return self._bottom - (self._bottom - _TOP) * (float(value or 0) - lowest) / (highest - lowest)

    def at(self, day: date, value: Decimal | None) -> Spot:
        return Spot(self.x(day), self.y(value))

    def levels(self, language: Language) -> Iterator[Label]:
        for tick in self._ticks:
            yield Label(self.y(tick), language.number(round(Decimal(tick), self._places)))

    def dates(self, language: Language) -> Iterator[Label]:
        intervals = min(4 if self._width > 500 else 2, self._span_days)
        for step in range(intervals + 1):
            day = self._first + timedelta(days=self._span_days * step // max(intervals, 1))
            yield Label(self.x(day), language.date(day, "MMM y" if self._span_days > 400 else "d MMM"))


def layout_of(curves: Sequence[Curve], language: Language, width: int, height: int) -> Layout:
    """Each curve must have a point. A curve that stands alone has its range shaded."""
    points = [point for curve in curves for point in curve.points]
    values = [point.value for point in points]
    ranged = []
    if len(curves) == 1:
        for point in points:
            if point.low is not None and point.high is not None:
                ranged.append(point)
                values += [point.low, point.high]
    axes = _Axes([point.day for point in points], values, width, height)
    highs = [axes.at(point.day, point.high) for point in ranged]
    lows = [axes.at(point.day, point.low) for point in reversed(ranged)]
    return Layout(
        left=_LEFT,
        right=axes.right,
        levels=list(axes.levels(language)),
        dates=list(axes.dates(language)),
        band=highs + lows,
        lines=[[axes.at(point.day, point.value) for point in curve.points] for curve in curves],
    )


def _joined(spots: Sequence[Spot]) -> str:
    return " ".join(f"{spot.x:.1f},{spot.y:.1f}" for spot in spots)


def _drawn(curves: Sequence[Curve], language: Language, width: int, height: int) -> Markup:
    curves = [curve for curve in curves if curve.points]
    if not curves:
        return Markup()
    layout = layout_of(curves, language, width, height)
    parts = []
    for y, text in layout.levels:
        grid_line = Markup('<line class="grid" x1="{}" x2="{}" y1="{y:.1f}" y2="{y:.1f}"/>')
        parts.append(grid_line.format(layout.left, layout.right, y=y))
        parts.append(Markup('<text x="{}" y="{:.1f}" text-anchor="end">{}</text>').format(layout.left - 8, y + 4, text))
    for x, text in layout.dates:
        anchor = "end" if x == layout.right else "middle"
        parts.append(Markup('<text x="{:.1f}" y="{}" text-anchor="{}">{}</text>').format(x, height - 5, anchor, text))
    if layout.band:
        parts.append(Markup('<polygon class="band" points="{}"/>').format(_joined(layout.band)))
    legend = []
    for curve, spots, colour in zip(curves, layout.lines, COLOURS, strict=False):
        end = spots[-1]
        parts.append(Markup('<polyline points="{}" stroke="{}"/>').format(_joined(spots), colour))
        parts.append(Markup('<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="{}"/>').format(end.x, end.y, colour))
        legend.append(Markup('<span><b style="background:{}"></b>{}</span>').format(colour, curve.title))
    return Markup(
        '<svg viewBox="0 0 {width} {height}" role="img" aria-label="{titles}">{drawing}</svg>'
        '<figcaption>{legend}<span class="quiet">{unit}</span></figcaption>'
    ).format(
        width=width,
        height=height,
        titles=", ".join(curve.title for curve in curves),
        drawing=Markup().join(parts),
        legend=Markup().join(legend),
        unit=language.unit(curves[0].unit),
    )
