"""Writes figures as a workbook in which each is a live formula on the cells of its terms.

XlsxWriter writes it, since openpyxl cannot save a formula's result, and a preview would then show empty cells.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from baliza.exact import places_of, rounded
from baliza.pricing.model.figures import TERM_PLACE, Figure
from baliza.publish.spreadsheets import HEADER_FILL, WIDEST_COLUMN, as_cell_text, number_format

_MOST_PLACES = 6  # shown, of a figure that is not rounded
_NUMBER_WIDTH = 17
_GIVEN_COLOUR = "#0000FF"  # finance teams set inputs in blue


class LiveSheet(NamedTuple):
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Figure | str | None]]
    notes: Sequence[str] = ()  # lines under the table


class _Place(NamedTuple):
    sheet: str
    row: int
    column: int


def is_arithmetic(figure: Figure) -> bool:
    """Whether a figure is worked out from its terms. Any other, such as a window's mean, is given as a number."""
    return bool(figure.terms) and isinstance(figure.formula, str)


def figures_under(figures: Iterable[Figure | None], seen: set[int]) -> Iterator[Figure]:
    """Yields each term that the figures' formulas need, after its own terms. `seen` has the ids of those to skip."""
    for figure in figures:
        for term in figure.terms if figure and is_arithmetic(figure) else ():
            if id(term) not in seen:
                seen.add(id(term))
                yield from figures_under([term], seen)
                yield term


def _places(sheets: Sequence[LiveSheet]) -> dict[int, _Place]:
    """Maps each figure's id to the first cell that holds it."""
    places: dict[int, _Place] = {}
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows, 1):
            for column, cell in enumerate(cells):
                if isinstance(cell, Figure):
                    places.setdefault(id(cell), _Place(sheet.name, row, column))
    return places


def _formula(figure: Figure, here: _Place, places: dict[int, _Place]) -> str:
    """Returns the figure's formula in a cell, or "" if the cell is to hold a plain number."""
    from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

    def address(of: Figure) -> str:
        sheet, row, column = places[id(of)]
        cell = xl_rowcol_to_cell(row, column)
        return str(cell) if sheet == here.sheet else f"{quote_sheetname(sheet)}!{cell}"

    if places[id(figure)] != here:
        return f"={address(figure)}"
    if not is_arithmetic(figure):
        return ""
    arithmetic = str(figure.formula).upper().replace(" ", "")
    return "=" + TERM_PLACE.sub(lambda hole: address(figure.terms[int(hole[1])]), arithmetic)


def live_workbook(sheets: Sequence[LiveSheet]) -> bytes:
    """Every term of a figure must be on one of the sheets: `figures_under` finds them. Text never becomes a formula."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    workbook = Workbook(stream, {"in_memory": True})
    heading = workbook.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": f"#{HEADER_FILL}"})
    style = cache(lambda numbers, colour: workbook.add_format({"num_format": numbers, "font_color": colour}))
    places = _places(sheets)

    def write_figure(page: Any, here: _Place, figure: Figure) -> None:
        numbers = number_format(rounded(figure.value, min(places_of(figure.value), _MOST_PLACES)))
        if formula := _formula(figure, here, places):
            page.write_formula(here.row, here.column, formula, style(numbers, "#000000"), float(figure.value))
        else:
            page.write_number(here.row, here.column, float(figure.value), style(numbers, _GIVEN_COLOUR))

    for sheet in sheets:
        page = workbook.add_worksheet(sheet.name)
        page.freeze_panes(1, 0)
        for column, (title, *cells) in enumerate(zip(sheet.header, *sheet.rows, strict=True)):
            page.write_string(0, column, title, heading)
            widths = [len(cell) if isinstance(cell, str) else _NUMBER_WIDTH for cell in (title, *cells)]
            page.set_column(column, column, min(max(widths) + 2, WIDEST_COLUMN))
            for row, cell in enumerate(cells, 1):
                if isinstance(cell, Figure):
                    write_figure(page, _Place(sheet.name, row, column), cell)
                elif cell:
                    page.write_string(row, column, as_cell_text(cell))
        for row, note in enumerate(sheet.notes, len(sheet.rows) + 2):
            page.write_string(row, 0, as_cell_text(note))
    workbook.close()
    return stream.getvalue()
