"""Reads ruled tables from a PDF by placing each character in the cell that holds it."""

import ctypes
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from baliza.errors import FileError

MAX_PAGES = 400
_THIN = 2.0  # points: a path thinner than this is a rule
_SAME = 1.0


class Page(NamedTuple):
    number: int
    text: str
    rows: list[list[str]]  # of all its tables, top to bottom


def _distinct(positions: list[float]) -> list[float]:
    kept: list[float] = []
    for position in sorted(positions):
        if not kept or position - kept[-1] > _SAME:
            kept.append(position)
    return kept


def _grid(page: Any) -> tuple[list[float], list[list[float]]]:
    """The heights of the horizontal rules, and the vertical rules that cross each band between them."""
    import pypdfium2.raw as pdfium

    horizontal, vertical = [], []
    for path in page.get_objects(filter=[pdfium.FPDF_PAGEOBJ_PATH]):
        left, bottom, right, top = path.get_bounds()
        if top - bottom < _THIN <= right - left:
            horizontal.append((top + bottom) / 2)
        elif right - left < _THIN <= top - bottom:
            vertical.append(((left + right) / 2, bottom, top))
    heights = _distinct(horizontal)
    middles = [(low + high) / 2 for low, high in pairwise(heights)]
    return heights, [_distinct([x for x, bottom, top in vertical if bottom < middle < top]) for middle in middles]


def _read_page(number: int, page: Any) -> Page:
    import pypdfium2.raw as pdfium

    heights, edges = _grid(page)
    cells = [[""] * max(len(band) - 1, 0) for band in edges]
    characters = page.get_textpage()
    handle, box, text = characters.raw, pdfium.FS_RECTF(), []
    pointer, spaced = ctypes.byref(box), False
    for index in range(characters.count_chars()):
        character = chr(min(pdfium.FPDFText_GetUnicode(handle, index), 0xD7FF))
        text.append(character)
        if character.isspace():
            spaced = True
            continue
        pdfium.FPDFText_GetLooseCharBox(handle, index, pointer)
        band = bisect_right(heights, (box.top + box.bottom) / 2) - 1
        if 0 <= band < len(edges):
            column = bisect_right(edges[band], (box.left + box.right) / 2) - 1
            if 0 <= column < len(cells[band]):
                cells[band][column] += " " + character if spaced else character
        spaced = False
    return Page(number, "".join(text), [[cell.strip() for cell in row] for row in reversed(cells) if len(row) > 1])


def pages_of(content: bytes) -> Iterator[Page]:
    import pypdfium2

    if b"%PDF" not in content[:1024] or b"%%EOF" not in content[-4096:]:
        raise FileError("the file is not a PDF, or is cut short")
    try:
        with pypdfium2.PdfDocument(content) as document:
            if len(document) > MAX_PAGES:
                raise FileError(f"the PDF has {len(document)} pages, and the limit is {MAX_PAGES}")
            pages = [_read_page(number, page) for number, page in enumerate(document, 1)]
    except pypdfium2.PdfiumError as error:
        raise FileError(f"the PDF cannot be read: {error}") from error
    yield from pages
