"""Excel's XLS, of 1997 to 2003."""

import io
from typing import Any

import xlrd

from baliza.intake.files.cells import STRUCK_OUT, Cell, Merge, Sheet, Tally, number_cell


def _cell(book: Any, cell: Any) -> Cell:
    if cell.value == "":
        return ""
    style = book.xf_list[cell.xf_index]
    if book.font_list[style.font_index].struck_out:
        return STRUCK_OUT
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return number_cell(cell.value, book.format_map[style.format_key].format_str or "")
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    return str(cell.value)


def read_sheets(content: bytes, tally: Tally, *, has_faulty_container: bool = False) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=has_faulty_container,
    )
    sheets = []
    for source in book.sheets():
        sheet = Sheet(
            source.name,
            hidden=bool(source.visibility),
            merges=[
                Merge(first_row=top + 1, last_row=below, first_column=left, last_column=beyond - 1)
                for top, below, left, beyond in source.merged_cells
            ],
            hidden_rows={index + 1 for index, row in source.rowinfo_map.items() if row.hidden},
            hidden_columns={index for index, column in source.colinfo_map.items() if column.hidden},
            counts_from_1904=bool(book.datemode),
        )
        for number, row in enumerate(source.get_rows(), 1):
            tally.add(sheet, number, [_cell(book, cell) for cell in row])
        sheets.append(sheet)
    return sheets
