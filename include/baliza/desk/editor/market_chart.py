"""A market's submissions through its trading period, against its range, as inline SVG."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from markupsafe import Markup

from baliza.pricing.model.snapshot import Verdict
from baliza.publish.charts import Chart, ticks
from baliza.publish.language import Language

_LEFT = 58
_TOP = 14
_INSET = 24  # keeps the first and last mark off the edges
_FAR = Decimal("0.25")  # a price this far from the range, as a share of it, would flatten all the others
_SHAPES = {
    "bid": "m0,-6 l6,11 h-12 z",
    "offer": "m0,6 l6,-11 h-12 z",
    "deal": "m-5,0 a5,5 0 1,0 10,0 a5,5 0 1,0 -10,0",
}


class Mark(NamedTuple):
    at: datetime
    price: Decimal
    verdict: Verdict


def _in_scale(marks: Sequence[Mark], values: Mapping[str, Decimal]) -> list[Decimal]:
    """The prices that the axis must hold. The rest are drawn at its edge, with their figure."""
    near = [*values.values(), *(mark.price for mark in marks if mark.verdict.outcome == "used")]
    if not near:
        return [mark.price for mark in marks]
    low, high = min(near), max(near)
    reach = max(abs(high) * _FAR, (high - low) * 4)
    return near + [mark.price for mark in marks if low - reach <= mark.price <= high + reach]


class _Frame:
    """Where a time and a price fall in the drawing."""

    def __init__(self, marks: Sequence[Mark], prices: Sequence[Decimal], width: int, height: int) -> None:
        self.first = min(mark.at for mark in marks)
        self.last = max(mark.at for mark in marks)
        self.ticks, self.places = ticks(float(min(prices)), float(max(prices)))
        self.right = width - 8
        self.bottom = height - 30

    def x(self, at: datetime) -> float:
        share = (at - self.first) / (self.last - self.first) if self.last > self.first else 0.5
        return round(_LEFT + _INSET + (self.right - _LEFT - 2 * _INSET) * share, 1)

    def holds(self, price: Decimal) -> bool:
        return self.ticks[0] <= round(float(price), 9) <= self.ticks[-1]

    def y(self, price: Decimal | float) -> float:
        share = (float(price) - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.bottom - (self.bottom - _TOP) * min(max(share, 0), 1), 1)


def _axes(frame: _Frame, language: Language) -> list[Markup]:
    parts = []
    for tick in frame.ticks:
        y = frame.y(tick)
        label = language.number(round(Decimal(tick), frame.places))
        parts.append(Markup('<path class="grid" d="M{},{} H{}"></path>').format(_LEFT, y, frame.right))
        parts.append(Markup('<text x="{}" y="{}" text-anchor="end">{}</text>').format(_LEFT - 8, y + 4, label))
    is_one_day = frame.first.date() == frame.last.date()
    for at in sorted({frame.first, frame.first + (frame.last - frame.first) / 2, frame.last}):
        label = f"{at:%H:%M}" if is_one_day else language.date(at.date(), "d MMM")
        parts.append(
            Markup('<text x="{}" y="{}" text-anchor="middle">{}</text>').format(frame.x(at), frame.bottom + 22, label)
        )
    return parts


def _range(frame: _Frame, values: Mapping[str, Decimal]) -> list[Markup]:
    parts = []
    if "low" in values and "high" in values:
        top = frame.y(values["high"])
        depth = max(frame.y(values["low"]) - top, 2)
        band = Markup('<rect class="band" x="{}" y="{}" width="{}" height="{:.1f}"></rect>')
        parts.append(band.format(_LEFT, top, frame.right - _LEFT, depth))
    if "vwa" in values:
        line = Markup('<path class="average" d="M{},{} H{}"></path>')
        parts.append(line.format(_LEFT, frame.y(values["vwa"]), frame.right))
    return parts


def _mark(frame: _Frame, mark: Mark, language: Language) -> Markup:
    verdict = mark.verdict
    x, y = frame.x(mark.at), frame.y(mark.price)
    price = language.number(mark.price)
    drawn = Markup('<path class="{outcome}" d="M{x},{y} {shape}"><title>{name}: {price}</title></path>').format(
        outcome=verdict.outcome,
        x=x,
        y=y,
        shape=_SHAPES.get(verdict.type, _SHAPES["deal"]),
        name=verdict.submission_id,
        price=price,
    )
    if frame.holds(mark.price):
        return drawn
    arrow = "\u2191" if mark.price > frame.ticks[-1] else "\u2193"
    is_on_the_right = x > frame.right / 2
    return drawn + Markup('<text x="{x}" y="{y}" text-anchor="{anchor}">{arrow} {price}</text>').format(
        x=x - 10 if is_on_the_right else x + 10,
        y=y + 4,
        anchor="end" if is_on_the_right else "start",
        arrow=arrow,
        price=price,
    )


def _legend(marks: Sequence[Mark], values: Mapping[str, Decimal], language: Language) -> Markup:
    key = Markup('<span><svg viewBox="-7 -7 14 14"><path class="{}" d="M0,0 {}"></path></svg>{}</span>')
    sorts = sorted({(mark.verdict.type, mark.verdict.outcome) for mark in marks})
    keys = [
        key.format(outcome, _SHAPES.get(sort, _SHAPES["deal"]), f"{language.say(sort)}: {language.say(outcome)}")
        for sort, outcome in sorts
    ]
    if "low" in values:
        keys.append(key.format("band", "m-7,-5 h14 v10 h-14 z", language.say("range")))
    if "vwa" in values:
        keys.append(key.format("average", "m-7,0 h14", language.say("vwa")))
    return Markup("<figcaption>{}</figcaption>").format(Markup().join(keys))


def _drawn(marks: Sequence[Mark], values: Mapping[str, Decimal], language: Language, *, width: int) -> Markup:
    height = 230
    frame = _Frame(marks, _in_scale(marks, values), width, height)
    parts = [*_axes(frame, language), *_range(frame, values), *(_mark(frame, mark, language) for mark in marks)]
    return Markup('<svg viewBox="0 0 {width} {height}" role="img" aria-label="{label}">{drawing}</svg>{legend}').format(
        width=width,
        height=height,
        label=language.say("The reports against the range"),
        drawing=Markup().join(parts),
        legend=_legend(marks, values, language),
    )


def plot(marks: Sequence[Mark], values: Mapping[str, Decimal], language: Language) -> Chart:
    """`values` are the assessment's, by field."""
    if not marks:
        return Chart(broad=Markup(), narrow=Markup())
    return Chart(broad=_drawn(marks, values, language, width=1000), narrow=_drawn(marks, values, language, width=380))
