"""Writes CSV and Excel files in which no text can become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from tempfile import gettempdir
from typing import Any, TextIO

from baliza.errors import BalizaError
from baliza.exact import places_of
from baliza.messages import message
from baliza.numerals import with_brazilian_marks
from baliza.store.prices import COLUMNS

_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
Sheets = Mapping[str, tuple[Sequence[str], Sequence[Sequence[Any]]]]
WIDEST_COLUMN = 60
HEADER_FILL = "12344D"


def _inert(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula. A negative number is left alone."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBER.fullmatch(text) else text


def write_csv(stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_inert(str(cell)) for cell in row] for row in rows)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    stream = io.StringIO()
    write_csv(stream, header, rows)
    return stream.getvalue().encode()


def _brazilian(cell: Any) -> str:
    if isinstance(cell, Decimal):
        return with_brazilian_marks(format(cell, "f"))
    return "" if cell is None else _inert(str(cell))


def write_brazilian_csv(stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Writes semicolons and decimal commas. Without the byte order mark, Excel would garble the accents."""
    stream.write("\ufeff")
    writer = csv.writer(stream, delimiter=";", lineterminator="\r\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_brazilian, row) for row in rows)


def _as_written(rows: Iterable[Sequence[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def prices_csv(rows: Iterable[Sequence[str]]) -> bytes:
    return _as_written([COLUMNS, *rows]).encode()  # no cell of a price is free text


def feed_csv(rows: Iterable[tuple[str, int, str]], lines: Mapping[int, Sequence[str]]) -> bytes:
    """Writes a feed. A row is a date, a line's id and the other cells, already joined. `lines` has each id's cells."""
    names = cache(lambda line_id: _as_written([lines[line_id]])[:-1])
    stream = io.BytesIO()
    stream.write(prices_csv([]))
    stream.writelines(f"{day},{names(line_id)},{rest}\n".encode() for day, line_id, rest in rows)
    return stream.getvalue()


def as_cell_text(text: str) -> str:
    """Drops the characters that a workbook cannot hold."""
    return _NOT_IN_XML.sub("", text)


def number_format(value: Decimal) -> str:
    return f"#,##0.{'0' * places_of(value)}".rstrip(".")


def workbook_bytes(sheets: Sheets) -> bytes:
    try:
        return _workbook_bytes(sheets)
    except OSError as error:  # openpyxl builds each sheet in a temporary file
        reason = message(
            "workbook-folder-unusable",
            "cannot use {folder} to build a workbook: {cause}",
            folder=gettempdir(),
            cause=error.strerror or str(error),
        )
        raise BalizaError(reason) from error


def _workbook_bytes(sheets: Sheets) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    heading = Font(bold=True, color="FFFFFF")
    fill = PatternFill("solid", fgColor=HEADER_FILL)

    def cell_of(sheet: Any, value: Any, is_header: bool = False) -> Any:
        cell = WriteOnlyCell(sheet, as_cell_text(value) if isinstance(value, str) else value)
        if isinstance(value, str):
            cell.data_type = "s"
        elif isinstance(value, Decimal):
            cell.number_format = number_format(value)
        elif isinstance(value, date):
            cell.number_format = "yyyy-mm-dd"
        if is_header:
            cell.font = heading
            cell.fill = fill
        return cell

    for name, (header, rows) in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for position, column in enumerate(zip(header, *rows, strict=True), 1):
            sheet.column_dimensions[get_column_letter(position)].width = min(
                WIDEST_COLUMN, max(len(str(value)) for value in column) + 3
            )
        sheet.append([cell_of(sheet, title, is_header=True) for title in header])
        for row in rows:
            sheet.append([None if value == "" else cell_of(sheet, value) for value in row])
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()
