"""Lays out the line chart and the bar chart as drawings, for pages and PDFs alike."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from baliza.calendars.days import months_between
from baliza.publish.curves import Curve
from baliza.publish.drawing import BAND, INK, Axes, Dot, Drawing, DrawingPart, Label, Pen, Polyline, box, line_key
from baliza.publish.edition.document import BarChart
from baliza.publish.language import Language

LAPTOP_WIDTH = 1000
PRINT_WIDTH = 800
PHONE_WIDTH = 380
COLOURS = ("#12557f", "#c2571a", "#2a7f62", "#7a4a9c", "#8a7414")
_DASHES = ((), (8, 3), (2.5, 2.5), (9, 3, 2.5, 3), (5, 5))
_SPARK_WIDTH = 140
_SPARK_HEIGHT = 28
_SPARK_INSET = 3
_BAR = Pen(fill="#9fb2c1")
_BAR_UNDER_LEVEL = Pen(fill="#2a7f62")
_BAR_ROW = 17
_BAR_LABEL_WIDTH = 122
_BAR_VALUE_WIDTH = 42
_BAR_COLUMN_GAP = 30


def _date_labels(axes: Axes, days: Sequence[date], language: Language, width: int) -> Iterator[Label]:
    first = min(days)
    span = (max(days) - first).days
    intervals = min(4 if width > PHONE_WIDTH else 2, span)
    is_monthly = span > 0 and all(day.day == 1 for day in days)
    if is_monthly:
        # A label between two months' points would seem to name the wrong one.
        months = months_between(first, max(days))
        months_apart = math.ceil((len(months) - 1) / intervals)
        labelled = months[::months_apart]
    else:
        labelled = [first + timedelta(days=span * step // max(intervals, 1)) for step in range(intervals + 1)]
    pattern = "MMM y" if is_monthly or span > 200 else "d MMM"
    for day in labelled:
        yield axes.time_label(day, language.date(day, pattern))


def line_chart(curves: Sequence[Curve], language: Language, width: int, height: int, dashed: bool = False) -> Drawing:
    """Lays out up to five curves, each with at least one point. A single curve has its low to high shaded.

    `dashed` gives each line its own dashes, so that a page printed in grey can be read.
    """
    curves = curves[: len(COLOURS)]
    points = [point for curve in curves for point in curve.points]
    outline = []
    if len(curves) == 1:
        ranges = [(day, low, high) for day, _, low, high in points if low is not None and high is not None]
        outline = [(day, high) for day, _, high in ranges] + [(day, low) for day, low, _ in reversed(ranges)]
    days = [point.day for point in points]
    axes = Axes(days, [point.value for point in points] + [price for _, price in outline], width, height)
    parts = [*axes.grid(language), *_date_labels(axes, days, language, width)]
    if outline:
        parts.append(Polyline([(axes.x(day), axes.y(price)) for day, price in outline], BAND))
    legend = []
    for curve, colour, dashes in zip(curves, COLOURS, _DASHES, strict=False):
        pen = Pen(stroke=colour, width=1.7, dashes=dashes if dashed else ())
        line = [(axes.x(point.day), axes.y(point.value)) for point in curve.points]
        parts += [Polyline(line, pen), Dot(*line[-1], radius=3, pen=Pen(fill=colour))]
        legend.append(line_key(pen._replace(width=2.5), curve.title))
    description = ", ".join(curve.title for curve in curves)
    return Drawing(width, height, parts, description, legend, note=language.unit(curves[0].unit))


def sparkline(curve: Curve, description: str) -> Drawing:
    """Lays out a small line with no axes, for a curve with two points or more."""
    first, last = curve.points[0].day, curve.points[-1].day
    low = min(point.value for point in curve.points)
    high = max(point.value for point in curve.points)
    line = []
    for point in curve.points:
        across = (point.day - first) / (last - first)
        up = float((point.value - low) / (high - low)) if high > low else 0.5
        x = _SPARK_INSET + across * (_SPARK_WIDTH - 2 * _SPARK_INSET)
        line.append((x, _SPARK_HEIGHT - _SPARK_INSET - up * (_SPARK_HEIGHT - 2 * _SPARK_INSET)))
    parts: list[DrawingPart] = [
        Polyline(line, Pen(stroke=COLOURS[0], width=1.3)),
        Dot(*line[-1], 2.2, Pen(fill=COLOURS[0])),
    ]
    return Drawing(_SPARK_WIDTH, _SPARK_HEIGHT, parts, description)


def bar_chart(chart: BarChart, language: Language, width: int) -> Drawing:
    """Lays the bars out in two columns, or in one for a phone."""
    columns = 2 if width > PHONE_WIDTH else 1
    rows = math.ceil(len(chart.bars) / columns)
    column_width = (width - _BAR_COLUMN_GAP * (columns - 1)) / columns
    longest = max(chart.level, *(bar.value for bar in chart.bars))
    scale = (column_width - _BAR_LABEL_WIDTH - _BAR_VALUE_WIDTH) / float(longest)
    parts: list[DrawingPart] = []
    for number, bar in enumerate(chart.bars):
        column, row = divmod(number, rows)
        left = column * (column_width + _BAR_COLUMN_GAP)
        top = row * _BAR_ROW
        start = left + _BAR_LABEL_WIDTH
        level = start + float(chart.level) * scale
        pen = _BAR_UNDER_LEVEL if bar.value < chart.level else _BAR
        parts += [
            Label(left, top + 12, bar.label, colour=INK),
            box(start, top + 3, start + float(bar.value) * scale, top + _BAR_ROW - 3, pen),
            Polyline([(level, top), (level, top + _BAR_ROW)], Pen(stroke=INK, width=0.8)),
            Label(left + column_width, top + 12, language.number(bar.value), "end", colour=INK),
        ]
    description = "; ".join(f"{bar.label}: {language.number(bar.value)}" for bar in chart.bars)
    return Drawing(width, rows * _BAR_ROW, parts, description, note=chart.caption)
