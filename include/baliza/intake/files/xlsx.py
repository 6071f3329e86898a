"""Excel's XLSX, in its usual and its Strict form."""

import io
import re
from typing import Any
from zipfile import ZipFile

import openpyxl
from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.utils.escape import unescape

from baliza.intake.files.cells import MAX_COLUMNS, NO_RESULT, STRUCK_OUT, Cell, Merge, Sheet, Tally, typed_cell

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_HAS_FORMATTING = re.compile(rb"""mergeCell|hidden=["'][1t]|[<:]f[ >/]""")


def _in_usual_form(content: bytes) -> bytes:
    """Gives a Strict Open XML workbook the usual namespaces, since openpyxl knows only those."""
    archive = ZipFile(io.BytesIO(content))
    if not any(_STRICT in archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")):
        return content
    stream = io.BytesIO()
    with ZipFile(stream, "w") as usual:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, namespace in _USUAL_NAMESPACES.items():
                part = part.replace(_STRICT + strict, namespace)
            usual.writestr(name, part)
    return stream.getvalue()


def _in_place_of_result(cell: Any, never_calculated: bool) -> Cell:
    """What a formula's cell holds, if not its saved result. Some programs save 0, and leave Excel to calculate."""
    formula = cell.findtext("{*}f")
    if formula is None:
        return ""
    if formula.strip().upper() == "NA()":
        return "#N/A"
    result = cell.findtext("{*}v")
    is_empty_text = result == "" and cell.get("t") == "str"
    is_unsaved = not (result or is_empty_text) or (never_calculated and result == "0")
    return NO_RESULT if is_unsaved else ""


def _read_formatting(sheet: Sheet, xml: bytes, never_calculated: bool) -> None:
    """Adds what openpyxl's streaming reader leaves out: merges, what is hidden, and formulas with no true result."""
    rows = dict(sheet.rows)
    number = 0
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        is_hidden = element.get("hidden") in ("1", "true")
        if tag == "mergeCell":
            left, top, right, bottom = (bound or 1 for bound in range_boundaries(element.get("ref")))
            sheet.merges.append(Merge(first_row=top, last_row=bottom, first_column=left - 1, last_column=right - 1))
        elif tag == "col" and is_hidden:
            sheet.hidden_columns.update(range(int(element.get("min")) - 1, min(int(element.get("max")), MAX_COLUMNS)))
        elif tag == "row":
            number = int(element.get("r", number + 1))
            if is_hidden:
                sheet.hidden_rows.add(number)
            for column, cell in enumerate(element, 1):
                if stand_in := _in_place_of_result(cell, never_calculated):
                    if cell.get("r"):
                        _, column = coordinate_to_tuple(cell.get("r"))
                    cells = rows[number]
                    assert isinstance(cells, list)
                    cells[column - 1] = stand_in
            element.clear()


def _cell(cell: Any, has_struck_font: bool) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if has_struck_font and cell.font.strike:
        return STRUCK_OUT
    if isinstance(value, str):
        return unescape(value)
    return typed_cell(value, cell.number_format or "")


def read_sheets(content: bytes, tally: Tally) -> list[Sheet]:
    content = _in_usual_form(content)
    archive = ZipFile(io.BytesIO(content))
    workbook: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    never_calculated = b'fullCalcOnLoad="1"' in settings
    has_struck_font = any(font.strike for font in workbook._fonts)
    sheets = []
    for worksheet in workbook.worksheets:
        sheet = Sheet(
            worksheet.title, hidden=worksheet.sheet_state != "visible", counts_from_1904=workbook.epoch == MAC_EPOCH
        )
        worksheet.reset_dimensions()
        for number, row in enumerate(worksheet.iter_rows(), 1):
            tally.add(sheet, number, [_cell(cell, has_struck_font) for cell in row])
        xml = archive.read(worksheet._worksheet_path)
        if _HAS_FORMATTING.search(xml):
            _read_formatting(sheet, xml, never_calculated)
        sheets.append(sheet)
    return sheets
