"""Turns a file's bytes into sheets of cells, within the limits on size."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from baliza.errors import FileError, Problem
from baliza.intake.files.cells import MAX_ROWS as MAX_ROWS
from baliza.intake.files.cells import Cell as Cell
from baliza.intake.files.cells import Rows as Rows
from baliza.intake.files.cells import Sheet as Sheet
from baliza.intake.files.cells import Tally

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
SEPARATORS = ";,\t|"
_UTF8_ACCENT = re.compile(b"|".join(letter.encode() for letter in "áâãçéêíóôõúÁÃÇÉÍÓÕ"))
_END = "\0"  # a last line, which no text holds: a quotation mark left open swallows it

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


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


def _swallows_rows(cells: Sequence[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds lines that are split like the table's own rows."""
    enough = max(1, min(3, width - 1))
    return any(line.count(separator) >= enough for cell in cells for line in cell.split("\n")[1:])


def csv_rows(text: str, separator: str) -> Iterator[tuple[int, Sequence[Cell]]]:
    ending = "" if text.endswith(("\n", "\r")) else "\n"
    lines = io.StringIO(text + ending + _END, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    start = 1
    width = 0
    try:
        for cells in reader:
            if cells == [_END]:
                return
            width = max(width, len(cells))
            if reader.line_num > start and (cells[-1].endswith(_END) or _swallows_rows(cells, separator, width)):
                raise FileError([Problem(start, "a quotation mark opens here and is not closed on its row")])
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be split, as when a quotation mark is not closed: {error}"
        raise FileError([Problem(start, cause)]) from error


def check_lines(text: str) -> None:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise FileError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")


def csv_sheet(text: str, separator: str) -> Sheet:
    Tally().count(0, text.count(separator) + text.count("\n"))  # before any cell is held in memory
    return Sheet("", list(csv_rows(text, separator)), separator=separator)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FileError:
        raise
    except Exception as error:  # the workbook libraries raise many kinds on a damaged file
        raise FileError(
            f"the workbook is damaged, protected or not Excel's ({type(error).__name__}); save it again"
        ) from error


def _format_of(content: bytes) -> str:
    if content.startswith(_XLS):
        return "xls"
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise FileError(
            f"the workbook unpacks to {unpacked / 2**20:.0f} MB, and the limit is {MAX_UNPACKED_BYTES // 2**20} MB"
        )
    if "content.xml" in archive.namelist():
        return "ods"
    return "xlsb" if "xl/workbook.bin" in archive.namelist() else "xlsx"


def workbook_sheets(content: bytes, *, has_faulty_container: bool = False) -> list[Sheet]:
    """Hidden sheets too. A format's library is slow to import, so only the one needed is.

    Some programs write an XLS whose cells are whole, in a container that fails xlrd's check.
    """
    with _refusing_damage():
        options = {"has_faulty_container": True} if has_faulty_container and content.startswith(_XLS) else {}
        module = import_module(f"baliza.intake.files.{_format_of(content)}")
        sheets: list[Sheet] = module.read_sheets(content, Tally(), **options)
    return sheets


def markup_sheets(text: str) -> list[Sheet]:
    """The tables of a web page, or the sheets of an XML spreadsheet."""
    from baliza.intake.files import markup

    with _refusing_damage():
        return markup.read_sheets(text, Tally())
