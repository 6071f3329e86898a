"""Charts a market's submissions through its trading period, against its assessed range."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from markupsafe import Markup

from baliza.pricing.model.snapshot import Verdict
from baliza.publish.charts import LAPTOP_WIDTH, PHONE_WIDTH
from baliza.publish.drawing import BAND, Axes, Dot, Drawing, DrawingPart, Label, LegendKey, Pen, Polyline, box, line_key
from baliza.publish.language import Language
from baliza.publish.render.svg import figures

_HEIGHT = 230
_FAR = Decimal("0.25")  # a price this far from the range, as a share of it, would flatten all the others
_VWA = Pen(stroke="#12344d", dashes=(5, 4))
_PENS = {
    "used": Pen(stroke="#12557f", fill="#12557f"),
    "held": Pen(stroke="#8a5a00", fill="#d9a03a"),
    "excluded": Pen(stroke="#586573", fill="#ffffff"),
}


class Mark(NamedTuple):
    """One submission on the chart."""

    at: datetime
    price: Decimal
    verdict: Verdict


def _prices_in_scale(marks: Sequence[Mark], values: Mapping[str, Decimal]) -> list[Decimal]:
    """Lists the prices that the axis must span. A price far from these is drawn at the edge, with its figure."""
    near = [*values.values(), *(mark.price for mark in marks if mark.verdict.outcome == "used")]
    if not near:
        return [mark.price for mark in marks]
    low, high = min(near), max(near)
    reach = max(abs(high) * _FAR, (high - low) * 4)
    return near + [mark.price for mark in marks if low - reach <= mark.price <= high + reach]


def _symbol(kind: str, outcome: str, x: float = 0, y: float = 0, title: str = "") -> Polyline | Dot:
    """A bid points up, an offer points down, and any other submission is a dot."""
    pen = _PENS[outcome]
    if kind == "bid":
        return Polyline([(x, y - 6), (x + 6, y + 5), (x - 6, y + 5)], pen, title)
    if kind == "offer":
        return Polyline([(x, y + 6), (x + 6, y - 5), (x - 6, y - 5)], pen, title)
    return Dot(x, y, 5, pen, title)


def _mark_parts(axes: Axes, mark: Mark, language: Language) -> Iterator[DrawingPart]:
    drawn_price = axes.within_scale(mark.price)
    x, y = axes.x(mark.at), axes.y(drawn_price)
    price = language.number(mark.price)
    yield _symbol(mark.verdict.type, mark.verdict.outcome, x, y, title=f"{mark.verdict.submission_id}: {price}")
    if not math.isclose(mark.price, drawn_price):
        text = f"\u2191 {price}" if float(mark.price) > drawn_price else f"\u2193 {price}"
        yield Label(x - 10, y + 4, text, "end") if x > axes.right / 2 else Label(x + 10, y + 4, text)


def _market_chart(marks: Sequence[Mark], values: Mapping[str, Decimal], language: Language, width: int) -> Drawing:
    times = [mark.at for mark in marks]
    axes = Axes(times, _prices_in_scale(marks, values), width, _HEIGHT, inset=24)
    parts = list(axes.grid(language))
    first, last = min(times), max(times)
    for at in sorted({first, first + (last - first) / 2, last}):
        text = f"{at:%H:%M}" if first.date() == last.date() else language.date(at.date(), "d MMM")
        parts.append(axes.time_label(at, text))
    legend = [
        LegendKey(_symbol(kind, outcome), f"{language.say(kind)}: {language.say(outcome)}")
        for kind, outcome in sorted({(mark.verdict.type, mark.verdict.outcome) for mark in marks})
    ]
    if "low" in values and "high" in values:
        top = axes.y(values["high"])
        parts.append(box(axes.left, top, axes.right, max(axes.y(values["low"]), top + 2), BAND))
        legend.append(LegendKey(box(-10, -5, 10, 5, BAND), language.say("range")))
    if "vwa" in values:
        parts.append(axes.level(values["vwa"], _VWA))
        legend.append(line_key(_VWA, language.say("vwa")))
    for mark in marks:
        parts += _mark_parts(axes, mark, language)
    return Drawing(width, _HEIGHT, parts, language.say("The reports against the range"), legend)


def market_figures(marks: Sequence[Mark], values: Mapping[str, Decimal], language: Language) -> Markup:
    """Writes the chart, or nothing if there are no marks. `values` are the assessment's, by field."""
    if not marks:
        return Markup()
    broad = _market_chart(marks, values, language, LAPTOP_WIDTH)
    return figures(broad, narrow=_market_chart(marks, values, language, PHONE_WIDTH))
