"""Excel's binary XLSB. Calamine gives the values; formats, merges and errors come from the records of [MS-XLSB]."""

import io
import struct
from collections.abc import Iterator
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]
from python_calamine import CalamineWorkbook

from baliza.intake.files.cells import MAX_COLUMNS, Cell, Merge, Sheet, Tally, typed_cell

_ROW = 0
_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)
_FORMAT = 44
_STYLE = 47
_COLUMNS = 60
_BOOK_SETTINGS = 153
_SHEET = 156
_MERGE = 176
_CELL_STYLES_BEGIN = 617
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}


def _varint(stream: io.BytesIO) -> int:
    value = 0
    for shift in (0, 7, 14, 21):
        (byte,) = stream.read(1)
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(part)
    while stream.tell() < len(part):
        record_type = _varint(stream)
        yield record_type, stream.read(_varint(stream))


def _string(data: bytes, offset: int) -> str:
    (length,) = struct.unpack_from("<I", data, offset)
    return data[offset + 4 : offset + 4 + 2 * length].decode("utf-16-le")


def _format_codes(archive: ZipFile) -> dict[int, str]:
    """The number format of each cell style."""
    if "xl/styles.bin" not in archive.namelist():
        return {}
    formats = dict(_BUILT_IN_FORMATS)
    codes: list[str] = []
    for record_type, data in _records(archive.read("xl/styles.bin")):
        if record_type == _FORMAT:
            formats[int.from_bytes(data[:2], "little")] = _string(data, 2)
        elif record_type == _CELL_STYLES_BEGIN:
            codes = []  # the styles before this record are named ones, not those of cells
        elif record_type == _STYLE:
            codes.append(formats.get(int.from_bytes(data[2:4], "little"), ""))
    return dict(enumerate(codes))


def _read_formatting(
    sheet: Sheet, part: bytes, codes: dict[int, str], tally: Tally
) -> dict[tuple[int, int], str | None]:
    """Notes the sheet's merges and hidden parts. Returns each cell's number format, or None for an error cell."""
    formats: dict[tuple[int, int], str | None] = {}
    number = height = width = 0
    for record_type, data in _records(part):
        if record_type == _ROW:
            number = int.from_bytes(data[:4], "little") + 1
            if data[11] & 0x10:
                sheet.hidden_rows.add(number)
        elif record_type in _CELLS:
            column, style = struct.unpack_from("<II", data)
            height = max(height, number)
            width = max(width, column + 1)
            if record_type in _ERROR_CELLS:
                formats[number, column] = None
            elif code := codes.get(style & 0xFFFFFF):
                formats[number, column] = code
        elif record_type == _COLUMNS and data[16] & 1:
            first, last = struct.unpack_from("<II", data)
            sheet.hidden_columns.update(range(first, min(last + 1, MAX_COLUMNS)))
        elif record_type == _MERGE:
            top, bottom, left, right = struct.unpack_from("<IIII", data)
            sheet.merges.append(Merge(first_row=top + 1, last_row=bottom + 1, first_column=left, last_column=right))
    tally.count(height, height * width)  # before calamine lays the whole rectangle out in memory
    return formats


def _cell(value: object, format_code: str | None) -> Cell:
    return "#N/A" if format_code is None else typed_cell(value, format_code)


def read_sheets(content: bytes, tally: Tally) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(content))
    links = {link.get("Id"): link.get("Target") for link in fromstring(archive.read("xl/_rels/workbook.bin.rels"))}
    codes = _format_codes(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    counts_from_1904 = False
    sheets = []
    for record_type, data in _records(archive.read("xl/workbook.bin")):
        if record_type == _BOOK_SETTINGS:
            counts_from_1904 = bool(data[0] & 1)
        elif record_type == _SHEET and "worksheets/" in links[link := _string(data, 8)]:
            sheet = Sheet(_string(data, 12 + 2 * len(link)), hidden=bool(data[0]), counts_from_1904=counts_from_1904)
            formats = _read_formatting(sheet, archive.read("xl/" + links[link].removeprefix("/xl/")), codes, tally)
            for number, row in enumerate(workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False), 1):
                cells = [_cell(value, formats.get((number, at), "")) for at, value in enumerate(row)]
                sheet.rows.append((number, cells))
            sheets.append(sheet)
    return sheets
