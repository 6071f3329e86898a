"""Writes numbers and tables as the publishers do."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from baliza.numerals import with_brazilian_marks
from baliza.publish.spreadsheets import workbook_bytes


def brazilian(value: float, places: int = 2) -> str:
    """1234.5 becomes '1.234,50'."""
    return with_brazilian_marks(f"{value:,.{places}f}")


def delimited(rows: Iterable[Iterable[object]], separator: str = ";", encoding: str = "utf-8") -> bytes:
    """A line for each row, with no quoting."""
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode(encoding)


def titled_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """A workbook whose rows may differ in width, as titles and notes do."""
    filled = {}
    for name, rows in sheets.items():
        width = max(map(len, rows))
        first, *rest = [(*row, *[""] * (width - len(row))) for row in rows]
        filled[name] = (first, rest)
    return workbook_bytes(filled)


def draw_table(canvas: Any, title: str, rows: Sequence[Sequence[str]]) -> None:
    """One page, ruled with thin rectangles as Excel's export is."""
    edges = [15, 85, *range(120, 121 + 33 * (len(rows[0]) - 2), 33)]
    top = 790
    height = 12
    canvas.setFont("Helvetica", 8)
    canvas.drawString(15, 810, title)
    canvas.setFont("Helvetica", 5)
    for number, row in enumerate(rows):
        for left, cell in zip(edges, row, strict=False):
            for line, text in enumerate(cell.split("\n")):
                canvas.drawString(left + 1.5, top - height * number - 5.5 - 5 * line, text)
    for number in range(len(rows) + 1):
        canvas.rect(edges[0], top - height * number, edges[-1] - edges[0], 0.2, stroke=0, fill=1)
    for left in edges:
        canvas.rect(left, top - height * len(rows), 0.2, height * len(rows), stroke=0, fill=1)
    canvas.showPage()
