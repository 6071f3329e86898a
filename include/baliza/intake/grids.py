"""Turns CSV, XLSX and XLS bytes into rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple

from baliza.errors import FileError, Problem

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 1_000_000
MAX_CELLS = 40_000_000
_UTF8_ACCENT = re.compile(b"|".join(letter.encode() for letter in "áâãçéêíóôõúÁÃÇÉÍÓÕ"))

Cell = str | Decimal | datetime | date | time
Rows = Iterable[tuple[int, Sequence[Cell]]]  # each with its row number

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    name: str
    rows: list[tuple[int, Sequence[Cell]]]


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(f"the file has {size / 2**20:.0f} MB, and the limit is {MAX_BYTES // 2**20} MB")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLSX, _XLS))


def decode_text(content: bytes) -> str:
    encoding = next((name for mark, name in _BOMS if content.startswith(mark)), "")
    if not encoding and content[:400].count(0) > len(content[:400]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if not encoding and _UTF8_ACCENT.search(content):
            row = content.count(b"\n", 0, error.start) + 1
            raise FileError(
                [Problem(row, "this row is not UTF-8, and other text is; save the file in one encoding")]
            ) from error
        try:
            if encoding:
                raise error
            text = content.decode("cp1252")
        except UnicodeDecodeError:
            raise FileError(f"the text is not UTF-8, UTF-16 or Windows-1252 at byte {error.start}") from error
    if "\0" in text or text.startswith("%PDF"):
        raise FileError("the file is not text or a workbook")
    return text.lstrip("\ufeff").rstrip("\x1a")


def csv_rows(text: str, separator: str) -> Iterator[tuple[int, Sequence[Cell]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=separator != "\t")
    start = 1
    try:
        for cells in reader:
            # A quote left open swallows the rows after it into one cell.
            if reader.line_num > start and any(
                line.count(separator) >= 3 for cell in cells for line in cell.split("\n")[1:]
            ):
                raise FileError([Problem(start, "a quotation mark opens here and is not closed on its row")])
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise FileError([Problem(start, f"the row cannot be split: {error}")]) from error


def check_lines(text: str) -> None:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise FileError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")


def _number(value: float, shown_as: str) -> Cell:
    # Excel holds 15 digits, and shows 0.144 as 14.4% in a percentage cell.
    digits = Decimal(value) if isinstance(value, int) else Decimal(format(value, ".15g"))
    if not digits.is_finite():
        return str(value)
    return f"{digits.scaleb(2):f}%" if "%" in shown_as and '"%"' not in shown_as and "\\%" not in shown_as else digits


def _xlsx_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, cell.number_format or "")
    if isinstance(value, str | date | time):
        return value
    return "" if value is None else str(value)


def _xlsx_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Sequence[Cell]]]]:
    import openpyxl

    unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise FileError(
            f"the workbook unpacks to {unpacked / 2**20:.0f} MB, and the limit is {MAX_UNPACKED_BYTES // 2**20} MB"
        )
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        yield sheet.title, ([_xlsx_cell(cell) for cell in row] for row in sheet.iter_rows())


def _xls_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Sequence[Cell]]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def converted(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _number(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else str(cell.value)

    for sheet in book.sheets():
        yield sheet.name, ([converted(cell) for cell in row] for row in sheet.get_rows())


def workbook_sheets(content: bytes) -> list[Sheet]:
    sheets, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for name, rows in (_xlsx_sheets if content.startswith(_XLSX) else _xls_sheets)(content):
                sheets.append(Sheet(name, []))
                for number, row in enumerate(rows, 1):
                    cells += len(row)
                    if number > MAX_ROWS or cells > MAX_CELLS:
                        raise FileError(f"the workbook is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
                    if row:
                        sheets[-1].rows.append((number, row))
    except FileError:
        raise
    except Exception as error:  # the workbook libraries raise many kinds on a damaged file
        raise FileError(
            f"the workbook is damaged, protected or not Excel's ({type(error).__name__}); save it again"
        ) from error
    return sheets
