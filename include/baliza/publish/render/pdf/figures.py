"""The PDF's key prices and charts, drawn as vectors."""

import math
from collections.abc import Sequence
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from baliza.publish.charts import COLOURS, Spot, layout_of
from baliza.publish.edition.document import BarChart, KeyPrice, KeyPrices, LineChart, spelt_out
from baliza.publish.language import Language
from baliza.publish.render.pdf import style
from baliza.publish.render.pdf.style import printable, width_of, wrapped

_SMALL = 7
_LINE = 10
# Lines differ in dash too, so that a page printed in grey can be read.
_DASHES = ((), (5, 2), (1.5, 1.5), (6, 2, 1.5, 2), (3, 3))
_BAND = HexColor("#dee7ed")
_BAR = HexColor("#9fb2c1")
_BAR_UNDER_LEVEL = HexColor("#2a7f62")


class _Figure(Flowable):
    """As wide as the page's text."""

    spaceBefore = 4
    spaceAfter = 6

    def __init__(self, language: Language, height: float) -> None:
        super().__init__()
        self.language = language
        self.width = style.WIDTH
        self.height = height

    def pen(self, colour: Any, size: float = _SMALL, font: str = style.REGULAR) -> None:
        self.canv.setFillColor(colour)
        self.canv.setFont(font, size)


class KeyPriceTiles(_Figure):
    ACROSS = 3
    GAP = 6
    INSET = 8
    TILE_WIDTH = (style.WIDTH - GAP * (ACROSS - 1)) / ACROSS

    def __init__(self, block: KeyPrices, language: Language) -> None:
        self._prices = block.prices
        room = self.TILE_WIDTH - 2 * self.INSET
        titles = [printable(spelt_out(price.title, language)) for price in block.prices]
        self._titles = [wrapped(title, style.REGULAR, 8, room) for title in titles]
        self._tile_height = 32 + _LINE * max(map(len, self._titles))
        rows = math.ceil(len(titles) / self.ACROSS)
        super().__init__(language, rows * (self._tile_height + self.GAP) - self.GAP)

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
        self.pen(style.INK, 8)
        for number, line in enumerate(title):
            canvas.drawString(left + self.INSET, top - 14 - number * _LINE, line)
        value = printable(price.value)
        baseline = bottom + 9
        self.pen(style.INK, 14, style.BOLD)
        canvas.drawString(left + self.INSET, baseline, value)
        self.pen(style.QUIET)
        canvas.drawString(left + self.INSET + width_of(value, style.BOLD, 14) + 4, baseline, printable(price.unit))
        self.pen(style.TONE_COLOURS.get(price.change.tone, style.INK), 8.5)
        canvas.drawRightString(left + self.TILE_WIDTH - self.INSET, baseline, printable(price.change.text))


class LineDrawing(_Figure):
    PLOT_HEIGHT = 135
    SAMPLE = 18  # the length of a line in the legend

    def __init__(self, block: LineChart, language: Language) -> None:
        self._curves = block.curves[: len(COLOURS)]
        self._legend: list[Spot] = []
        x = 0.0
        y = self.PLOT_HEIGHT + 8.0
        for curve in self._curves:
            needed = self.SAMPLE + width_of(printable(curve.title), style.REGULAR, _SMALL) + 16
            if x and x + needed > style.WIDTH:
                x = 0
                y += _LINE
            self._legend.append(Spot(x, y))
            x += needed
        super().__init__(language, y + 2)

    def _path(self, spots: Sequence[Spot]) -> Any:
        path = self.canv.beginPath()
        path.moveTo(spots[0].x, self.height - spots[0].y)
        for spot in spots[1:]:
            path.lineTo(spot.x, self.height - spot.y)
        return path

    def draw(self) -> None:
        canvas = self.canv
        layout = layout_of(self._curves, self.language, width=int(self.width), height=self.PLOT_HEIGHT)
        if layout.band:
            canvas.setFillColor(_BAND)
            canvas.drawPath(self._path(layout.band), stroke=0, fill=1)
        self.pen(style.QUIET)
        canvas.setStrokeColor(style.RULE)
        canvas.setLineWidth(0.4)
        for level in layout.levels:
            y = self.height - level.at
            canvas.line(layout.left, y, layout.right, y)
            canvas.drawRightString(layout.left - 5, y - 2.5, printable(level.text))
        dates_y = self.height - self.PLOT_HEIGHT + 12
        for label in layout.dates:
            canvas.drawCentredString(label.at, dates_y, printable(label.text))
        canvas.drawString(0, dates_y, printable(self.language.unit(self._curves[0].unit)))
        canvas.setLineWidth(1.1)
        canvas.setLineJoin(1)
        for number, (curve, spots) in enumerate(zip(self._curves, layout.lines, strict=True)):
            colour = HexColor(COLOURS[number])
            legend = self._legend[number]
            legend_y = self.height - legend.y
            canvas.setStrokeColor(colour)
            canvas.setDash(list(_DASHES[number]))
            canvas.drawPath(self._path(spots))
            canvas.line(legend.x, legend_y + 2.5, legend.x + self.SAMPLE, legend_y + 2.5)
            canvas.setFillColor(colour)
            canvas.circle(spots[-1].x, self.height - spots[-1].y, 1.8, stroke=0, fill=1)
            self.pen(style.INK)
            canvas.drawString(legend.x + self.SAMPLE + 4, legend_y, printable(curve.title))


class Bars(_Figure):
    """In two columns."""

    ROW = 11
    COLUMN_WIDTH = style.WIDTH / 2
    LABEL_WIDTH = 78
    TRACK = 135

    def __init__(self, block: BarChart, language: Language) -> None:
        self._block = block
        self._rows = math.ceil(len(block.bars) / 2)
        self._caption = wrapped(printable(block.caption), style.REGULAR, _SMALL, style.WIDTH)
        super().__init__(language, self._rows * self.ROW + len(self._caption) * _LINE + 4)

    def draw(self) -> None:
        canvas = self.canv
        block = self._block
        scale = self.TRACK / float(block.longest)
        canvas.setStrokeColor(style.INK)
        canvas.setLineWidth(0.5)
        for number, bar in enumerate(block.bars):
            column, row = divmod(number, self._rows)
            left = column * self.COLUMN_WIDTH
            start = left + self.LABEL_WIDTH
            bottom = self.height - (row + 1) * self.ROW
            canvas.setFillColor(_BAR_UNDER_LEVEL if bar.value < block.level else _BAR)
            canvas.rect(start, bottom + 2, float(bar.value) * scale, self.ROW - 4, stroke=0, fill=1)
            level_x = start + float(block.level) * scale
            canvas.line(level_x, bottom, level_x, bottom + self.ROW)
            self.pen(style.INK)
            canvas.drawString(left, bottom + 3, printable(bar.label))
            canvas.drawRightString(start + self.TRACK + 26, bottom + 3, printable(self.language.number(bar.value)))
        self.pen(style.QUIET)
        for number, line in enumerate(reversed(self._caption)):
            canvas.drawString(0, 2 + number * _LINE, line)
