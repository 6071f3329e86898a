"""Line charts as inline SVG, so that a page needs no script and no outside host."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from markupsafe import Markup

from baliza.pricing.plan import Plan
from baliza.publish.board import HEADLINE_FIELDS, by_line, headline
from baliza.publish.language import Language
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection

COLOURS = ("#12557f", "#c2571a", "#2a7f62", "#7a4a9c", "#8a7414")
_TICKS = 4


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
    source = plan.calculators_of(series)[0]
    unit, points = unit or source.shapes[0].unit, []
    rows = prices.latest(database, selection._replace(unit=unit, fields=HEADLINE_FIELDS))
    for day, periods in by_line(rows)[series].items():
        priced = {name: units[unit] for name, units in periods.items() if headline(units[unit]) is not None}
        fields = priced.get(
            period if period is not None else str(day.year) if str(day.year) in priced else min(priced, default="")
        )
        if fields and (value := headline(fields)) is not None:
            points.append(Point(day, value, *(fields[end].value if end in fields else None for end in ("low", "high"))))
    return Curve(series, source.title_of(series, language), unit, points)


def _ticks(low: float, high: float) -> tuple[list[float], int]:
    spread = (high - low) or abs(high) / 50 or 1
    power = 10 ** math.floor(math.log10(spread / _TICKS))
    step = next(size * power for size in (1, 2, 5, 10) if spread / (size * power) <= _TICKS + 1)
    first, last = math.floor(low / step), math.ceil(high / step)
    first, last = (first - 1, last + 1) if first == last else (first, last)
    return [step * count for count in range(first, last + 1)], max(0, -math.floor(math.log10(step)))


def chart(curves: Sequence[Curve], language: Language, height: int = 300) -> tuple[Markup, Markup]:
    """Drawn for a laptop and for a phone, so that its labels stay legible on both."""
    return _drawn(curves, language, 1000, height), _drawn(curves, language, 380, 210)


def _drawn(curves: Sequence[Curve], language: Language, width: int, height: int) -> Markup:
    """The first curve's range is shaded when it stands alone."""
    curves = [curve for curve in curves if curve.points]
    if not curves:
        return Markup()
    band = [point for point in curves[0].points if point.low is not None and point.high is not None] * (
        len(curves) == 1
    )
    values = [point.value for curve in curves for point in curve.points] + [end for point in band for end in point[2:]]
    ticks, places = _ticks(float(min(values)), float(max(values)))  # type: ignore[type-var,arg-type]
    first, last = min(curve.points[0].day for curve in curves), max(curve.points[-1].day for curve in curves)
    left, right, top, bottom, days = 58, width - 14, 10, height - 24, max((last - first).days, 1)

    def x(day: date) -> float:
        return left + (right - left) * ((day - first).days / days if last > first else 0.5)

    def y(value: Decimal | float | None) -> float:
        return bottom - (bottom - top) * (float(value or 0) - ticks[0]) / (ticks[-1] - ticks[0])

    parts = []
    for tick in ticks:
        parts.append(
            Markup('<line class="grid" x1="{}" x2="{}" y1="{y:.1f}" y2="{y:.1f}"/>').format(left, right, y=y(tick))
        )
        label = language.number(round(Decimal(tick), places))
        parts.append(Markup('<text x="{}" y="{:.1f}" text-anchor="end">{}</text>').format(left - 8, y(tick) + 4, label))
    count = min(4 if width > 500 else 2, (last - first).days)
    for step in range(count + 1):
        day, anchor = first + timedelta(days=days * step // max(count, 1)), "end" if step == count > 0 else "middle"
        label = language.date(day, "MMM y" if days > 400 else "d MMM")
        parts.append(
            Markup('<text x="{:.1f}" y="{}" text-anchor="{}">{}</text>').format(x(day), height - 5, anchor, label)
        )
    if band:
        outline = [f"{x(p.day):.1f},{y(p.high):.1f}" for p in band] + [
            f"{x(p.day):.1f},{y(p.low):.1f}" for p in reversed(band)
        ]
        parts.append(Markup('<polygon class="band" points="{}"/>').format(" ".join(outline)))
    legend = []
    for curve, colour in zip(curves, COLOURS, strict=False):
        path, end = " ".join(f"{x(point.day):.1f},{y(point.value):.1f}" for point in curve.points), curve.points[-1]
        parts.append(Markup('<polyline points="{}" stroke="{}"/>').format(path, colour))
        parts.append(
            Markup('<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="{}"/>').format(x(end.day), y(end.value), colour)
        )
        legend.append(Markup('<span><b style="background:{}"></b>{}</span>').format(colour, curve.title))
    return Markup(
        '<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg><figcaption>{}<span'
        ' class="quiet">{}</span></figcaption>'
    ).format(
        width,
        height,
        ", ".join(curve.title for curve in curves),
        Markup().join(parts),
        Markup().join(legend),
        language.unit(curves[0].unit),
    )
