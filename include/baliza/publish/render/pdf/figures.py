"""Draws the PDF's key prices and charts."""

import math
from collections.abc import Sequence
from typing import Any

from reportlab.graphics import shapes
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from baliza.publish.charts import PRINT_WIDTH, bar_chart, line_chart
from baliza.publish.drawing import FONT_SIZE, INK, SAMPLE_WIDTH, Dot, Drawing, Label, Polyline
from baliza.publish.edition.document import BarChart, KeyPrice, KeyPrices, LineChart, spelt_out
from baliza.publish.language import Language
from baliza.publish.render.pdf import style
from baliza.publish.render.pdf.style import printable, wrapped

_SPACE_BEFORE = 4
_SPACE_AFTER = 6
_TITLE_LEADING = 10
_CAPTION_LEADING = 16  # in a drawing's units


class KeyPriceTiles(Flowable):
    """The key prices as shaded boxes, three to a row."""

    ACROSS = 3
    GAP = 6
    INSET = 8
    TILE_WIDTH = (style.WIDTH - GAP * (ACROSS - 1)) / ACROSS

    def __init__(self, block: KeyPrices, language: Language) -> None:
        super().__init__()
        self._prices = block.prices
        room = self.TILE_WIDTH - 2 * self.INSET
        titles = [printable(spelt_out(price.title, language)) for price in block.prices]
        self._titles = [wrapped(title, style.REGULAR, 8, room) for title in titles]
        self._tile_height = 32 + _TITLE_LEADING * max(map(len, self._titles))
        rows = math.ceil(len(titles) / self.ACROSS)
        self.width = style.WIDTH
        self.height = rows * (self._tile_height + self.GAP) - self.GAP
        self.spaceBefore = _SPACE_BEFORE
        self.spaceAfter = _SPACE_AFTER

    def _use_font(self, colour: Any, size: float, font: str = style.REGULAR) -> None:
        self.canv.setFillColor(colour)
        self.canv.setFont(font, size)

    def draw(self) -> None:
        for number, (price, title) in enumerate(zip(self._prices, self._titles, strict=True)):
            row, place = divmod(number, self.ACROSS)
            top = self.height - row * (self._tile_height + self.GAP)
            self._tile(price, title, left=place * (self.TILE_WIDTH + self.GAP), top=top)

    def _tile(self, price: KeyPrice, title: Sequence[str], *, left: float, top: float) -> None:
        canvas = self.canv
        bottom = top - self._tile_height
        canvas.setFillColor(style.WASH)
        canvas.rect(left, bottom, self.TILE_WIDTH, self._tile_height, stroke=0, fill=1)
        self._use_font(style.INK, 8)
        for number, line in enumerate(title):
            canvas.drawString(left + self.INSET, top - 14 - number * _TITLE_LEADING, line)
        value = printable(price.value)
        baseline = bottom + 9
        self._use_font(style.INK, 14, style.BOLD)
        canvas.drawString(left + self.INSET, baseline, value)
        self._use_font(style.QUIET, 7)
        canvas.drawString(left + self.INSET + stringWidth(value, style.BOLD, 14) + 4, baseline, printable(price.unit))
        self._use_font(style.TONE_COLOURS.get(price.change.tone, style.INK), 8.5)
        canvas.drawRightString(left + self.TILE_WIDTH - self.INSET, baseline, printable(price.change.text))
        self._use_font(style.QUIET, 6.5)
        canvas.drawRightString(left + self.TILE_WIDTH - self.INSET, baseline + 9, printable(price.change.note))


def _shape(part: Polyline | Dot | Label) -> Any:
    """Converts a part of a drawing to ReportLab's shape. ReportLab's y grows upwards, so each y is negated."""
    if isinstance(part, Label):
        font = {"fontName": style.REGULAR, "fontSize": FONT_SIZE, "fillColor": HexColor(part.colour)}
        return shapes.String(part.x, -part.y, printable(part.text), textAnchor=part.anchor, **font)
    pen = part.pen
    stroke = {
        "strokeColor": HexColor(pen.stroke) if pen.stroke else None,
        "strokeWidth": pen.width,
        "strokeDashArray": pen.dashes,
        "strokeLineJoin": 1,  # round
    }
    fill = {"fillColor": HexColor(pen.fill) if pen.fill else None, "fillOpacity": pen.opacity}
    if isinstance(part, Dot):
        return shapes.Circle(part.x, -part.y, part.radius, **stroke, **fill)
    coordinates = [each for x, y in part.points for each in (x, -y)]
    return shapes.Polygon(coordinates, **stroke, **fill) if pen.fill else shapes.PolyLine(coordinates, **stroke)


def _figure(drawing: Drawing) -> Any:
    """Makes a flowable of a drawing, scaled to the text's width, with its legend and note in rows under it."""
    group = shapes.Group(*map(_shape, drawing.parts))
    x = drawing.width  # as if a row were full, so that the caption starts a new one
    y = drawing.height
    for sample, text in drawing.legend:
        needed = SAMPLE_WIDTH + stringWidth(printable(text), style.REGULAR, FONT_SIZE) + 20
        if x + needed > drawing.width:
            x = 0
            y += _CAPTION_LEADING
        key = shapes.Group(_shape(sample), _shape(Label(SAMPLE_WIDTH / 2 + 6, 4, text, colour=INK)))
        key.translate(x + SAMPLE_WIDTH / 2, 4 - y)
        group.add(key)
        x += needed
    for line in wrapped(printable(drawing.note), style.REGULAR, FONT_SIZE, drawing.width):
        if x + stringWidth(line, style.REGULAR, FONT_SIZE) > drawing.width:
            x = 0
            y += _CAPTION_LEADING
        group.add(_shape(Label(x, y, line)))
        x = drawing.width
    scale = style.WIDTH / drawing.width
    height = y + _CAPTION_LEADING
    group.scale(scale, scale)
    group.translate(0, height)
    return shapes.Drawing(style.WIDTH, height * scale, group)


def line_figure(block: LineChart, language: Language) -> Any:
    return _figure(line_chart(block.curves, language, PRINT_WIDTH, height=200, dashed=True))


def bar_figure(block: BarChart, language: Language) -> Any:
    return _figure(bar_chart(block, language, PRINT_WIDTH))
