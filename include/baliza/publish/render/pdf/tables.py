"""Draws the PDF's tables. Cells are plain strings, wrapped here: a Paragraph in each takes several times as long."""

from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.pdfbase.pdfmetrics import stringWidth

from baliza.publish.edition.document import Table, TableColumn, spelt_out
from baliza.publish.language import Language
from baliza.publish.render.pdf import style
from baliza.publish.render.pdf.style import printable, wrapped

_SIZE = 7.5
_HEADING_SIZE = 7
_LEADING = 9
_PADDING = 4
_ROW_PADDING = 1.75
_NARROWEST_NUMBER = 42
_MOST_EXTRA = 12  # the most spare room that a column gets; the first text column gets the rest
_TALLEST_ROW = 60  # lines; a taller row could not fit a page, and must be split
_EVERY_CELL = ((0, 0), (-1, -1))
_HEADINGS = ((0, 0), (-1, 0))
_STYLE = (
    ("FONT", *_EVERY_CELL, style.REGULAR, _SIZE, _LEADING),
    ("TEXTCOLOR", *_EVERY_CELL, style.INK),
    ("VALIGN", *_EVERY_CELL, "TOP"),
    ("LEFTPADDING", *_EVERY_CELL, _PADDING),
    ("RIGHTPADDING", *_EVERY_CELL, _PADDING),
    ("TOPPADDING", *_EVERY_CELL, _ROW_PADDING),
    ("BOTTOMPADDING", *_EVERY_CELL, _ROW_PADDING),
    ("LINEBELOW", *_EVERY_CELL, 0.4, style.RULE),
    ("FONT", *_HEADINGS, style.BOLD, _HEADING_SIZE, _LEADING),
    ("TEXTCOLOR", *_HEADINGS, style.QUIET),
    ("BACKGROUND", *_HEADINGS, style.WASH),
)


def _widths(columns: Sequence[TableColumn], texts: Sequence[Sequence[str]]) -> list[float]:
    """Sizes the columns. Numbers and labels get what they need, and text columns share the rest, narrowest first."""
    widths = []
    for column, (heading, *cells) in zip(columns, zip(*texts, strict=True), strict=True):
        font = style.BOLD if column.holds == "number" else style.REGULAR
        for_heading = max(stringWidth(line, style.BOLD, _HEADING_SIZE) for line in heading.split("\n"))
        needed = max(for_heading, *(stringWidth(line, font, _SIZE) for cell in cells for line in cell.split("\n")))
        width = needed + 2 * _PADDING + 1
        widths.append(width if column.holds == "text" else max(width, _NARROWEST_NUMBER))
    wrapping = [place for place, column in enumerate(columns) if column.holds == "text"]
    fixed = sum(width for place, width in enumerate(widths) if place not in wrapping)
    room = max(style.WIDTH - fixed, _NARROWEST_NUMBER * len(wrapping))
    for served, place in enumerate(sorted(wrapping, key=widths.__getitem__)):
        widths[place] = min(widths[place], room / (len(wrapping) - served))
        room -= widths[place]
    extra = min(room / len(widths), _MOST_EXTRA)
    widths[wrapping[0]] += room - extra * len(widths)
    return [width + extra for width in widths]


def _stack_notes(columns: Sequence[TableColumn], rows: Sequence[list[str]]) -> None:
    """Narrows a table by putting each number's note and flags under it."""
    for row in rows:
        for place, column in enumerate(columns):
            if column.holds == "number":
                row[place] = row[place].replace(" (", "\n(").replace(" [", "\n[").replace(", ", ",\n")


def _cell_styles(table: Table) -> list[tuple[Any, ...]]:
    commands: list[tuple[Any, ...]] = []
    for place, column in enumerate(table.columns):
        if column.holds == "number":
            commands.append(("ALIGN", (place, 0), (place, -1), "RIGHT"))
        elif place and table.columns[place - 1].holds == "number":
            commands.append(("LEFTPADDING", (place, 0), (place, -1), 2 * _PADDING))
    for number, row in enumerate(table.rows, 1):
        for place, cell in enumerate(row):
            here = (place, number)
            if cell.tone in style.TONE_FONTS:
                commands.append(("FONTNAME", here, here, style.TONE_FONTS[cell.tone]))
            elif cell.tone:
                commands.append(("TEXTCOLOR", here, here, style.TONE_COLOURS[cell.tone]))
    return commands


def table_of(table: Table, language: Language) -> Any:
    """Makes a ReportLab table whose headings are repeated on each page."""
    texts = [[printable(column.heading) for column in table.columns]]
    texts += [[printable(spelt_out(cell, language)).replace("\n", " ") for cell in row] for row in table.rows]
    widths = _widths(table.columns, texts)
    if round(sum(widths)) > round(style.WIDTH):
        _stack_notes(table.columns, texts[1:])
        widths = _widths(table.columns, texts)
    for row in texts[1:]:
        for place, column in enumerate(table.columns):
            if column.holds == "text":
                row[place] = "\n".join(wrapped(row[place], style.REGULAR, _SIZE, widths[place] - 2 * _PADDING))
    lines = [1 + max(text.count("\n") for text in row) for row in texts]
    commands = [*_STYLE, *_cell_styles(table)]
    if max(lines) > _TALLEST_ROW:
        return platypus.Table(texts, widths, style=commands, repeatRows=1, splitInRow=1)
    heights = [count * _LEADING + 2 * _ROW_PADDING for count in lines]
    return platypus.Table(texts, widths, heights, style=commands, repeatRows=1, spaceAfter=3)
