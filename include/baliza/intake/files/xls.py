"""Excel's XLS, of 1997 to 2003."""

import io
from typing import Any

import xlrd

from baliza.intake.files.cells import STRUCK_OUT, Cell, Merge, Sheet, Tally, number_cell


def _cell(workbook: Any, cell: Any) -> Cell:
    if cell.value == "":
        return ""
    style = workbook.xf_list[cell.xf_index]
    if workbook.font_list[style.font_index].struck_out:
        return STRUCK_OUT
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, workbook.datemode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return number_cell(cell.value, workbook.format_map[style.format_key].format_str or "")
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    return str(cell.value)


def read_sheets(content: bytes, tally: Tally, *, has_faulty_container: bool = False) -> list[Sheet]:
    workbook = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=has_faulty_container,
    )
    sheets = []
    for worksheet in workbook.sheets():
        sheet = Sheet(
            worksheet.name,
            hidden=bool(worksheet.visibility),
            merges=[
                Merge(first_row=top + 1, last_row=below, first_column=left, last_column=beyond - 1)
                for top, below, left, beyond in worksheet.merged_cells
            ],
            hidden_rows={index + 1 for index, row in worksheet.rowinfo_map.items() if row.hidden},
            hidden_columns={index for index, column in worksheet.colinfo_map.items() if column.hidden},
            counts_from_1904=bool(workbook.datemode),
        )
        for number, row in enumerate(worksheet.get_rows(), 1):
            tally.add(sheet, number, [_cell(workbook, cell) for cell in row])
        sheets.append(sheet)
    return sheets
