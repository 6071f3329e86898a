"""Turns a file's bytes into sheets of cells, within the limits on size."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from baliza.errors import FileError, Problem, reason_of
from baliza.intake.files.cells import MAX_ROWS, Cell, Sheet, Tally
from baliza.messages import grouped, message

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_TAGS_AT_ONCE = 1_000_000  # Excel's 65,490 styles take some 600,000, and its widest row 100,000
_CHUNK_BYTES = 2**18
_RECORD_END = re.compile(rb"row>|si>")  # of a row or a shared string, which are read one at a time
_NEVER_READ = re.compile(r"calcChain|pivotCache|/media/|\.bin$")
SEPARATORS = ";\t|,"  # the comma is last, since numbers and prose have commas too
_UTF8_ACCENT = re.compile(b"|".join(letter.encode() for letter in "áâãçéêíóôõúÁÃÇÉÍÓÕ"))
_END = "\0"  # added as a last line, which ends up inside a cell if a quotation mark is left open

_ENCODINGS = ["utf-8", "windows-1252"]
_BARE_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)
_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENED: ContextVar[dict[tuple[bytes, bool], list[Sheet]] | None] = ContextVar("opened", default=None)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(
            message(
                "file-too-large",
                "the file has {size} MB, and the limit is {most} MB",
                size=round(size / 2**20),
                most=MAX_BYTES // 2**20,
            )
        )


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLSX, _XLS))


def _first_bad_byte(content: bytes, encoding: str) -> int:
    """Where the bytes stop being text of this encoding, for a refusal to name."""
    try:
        content.decode(encoding)
    except UnicodeDecodeError as error:
        return error.start
    return len(content)


def decode_text(content: bytes) -> str:
    """Decodes a file by its byte order mark, or else as UTF-8, or else as Windows-1252. Refuses any other bytes."""
    from bs4 import UnicodeDammit  # slow to import, and most commands read no file

    check_size(len(content))
    if not content or content in _BARE_MARKS:
        return ""  # the library would log an empty text as a failure
    # Latin-1 fits any bytes, so the library never goes on to guess with whichever detector is installed.
    decoded = UnicodeDammit(content, user_encodings=[*_ENCODINGS, "latin-1"])
    text = decoded.unicode_markup or ""
    marked = decoded.detector.sniffed_encoding
    if not marked and "\0" in text[:2]:
        raise FileError(
            message("file-utf16-unmarked", "the file seems to be UTF-16 with no byte order mark; save it as UTF-8")
        )
    if not marked and decoded.original_encoding != "utf-8" and _UTF8_ACCENT.search(content):
        row = content.count(b"\n", 0, _first_bad_byte(content, "utf-8")) + 1
        cause = message(
            "file-mixes-encodings", "this row is not UTF-8, and other text is; save the file in one encoding"
        )
        raise FileError([Problem(row, cause)])
    if decoded.original_encoding not in ([marked] if marked else _ENCODINGS):
        start = _first_bad_byte(content, marked or "utf-8")
        raise FileError(
            message("file-encoding-unknown", "the text is not UTF-8, UTF-16 or Windows-1252 at byte {byte}", byte=start)
        )
    if "\0" in text or text.startswith("%PDF"):
        raise FileError(message("file-not-text-or-workbook", "the file is not text or a workbook"))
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
                cause = message("csv-quote-not-closed", "a quotation mark opens here and is not closed on its row")
                raise FileError([Problem(start, cause)])
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        cause = message(
            "csv-row-not-split",
            "the row cannot be split, as when a quotation mark is not closed: {error}",
            error=reason_of(error),
        )
        raise FileError([Problem(start, cause)]) from error


def check_lines(text: str) -> None:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise FileError(
            message(
                "file-past-row-limit", "the file has more than {most} rows, which is the limit", most=grouped(MAX_ROWS)
            )
        )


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
            message(
                "workbook-damaged",
                "the workbook is damaged, protected or not Excel's ({error}); save it again",
                error=type(error).__name__,
            )
        ) from error


def _check_tags(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Refuses a part with too many XML tags in one row, or outside rows. A library would hold them all at once."""
    tags = 0
    with archive.open(member) as part:
        while chunk := part.read(_CHUNK_BYTES):
            if _RECORD_END.search(chunk) and "styles" not in member.filename:
                tags = 0
            tags += chunk.count(b"<")
            if tags > MAX_TAGS_AT_ONCE:
                raise FileError(
                    message(
                        "workbook-part-too-dense",
                        "the workbook has more styles, or more cells in a row, than a spreadsheet can use ({part});"
                        " copy its table into a new workbook",
                        part=member.filename,
                    )
                )


def _zipped_sheets(content: bytes) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise FileError(
            message(
                "workbook-unpacks-too-large",
                "the workbook unpacks to {size} MB, and the limit is {most} MB",
                size=round(unpacked / 2**20),
                most=MAX_UNPACKED_BYTES // 2**20,
            )
        )
    for member in archive.infolist():
        if not _NEVER_READ.search(member.filename):
            _check_tags(archive, member)
    if "content.xml" in archive.namelist():
        from baliza.intake.files.ods import read_sheets
    elif "xl/workbook.bin" in archive.namelist():
        from baliza.intake.files.xlsb import read_sheets
    else:
        from baliza.intake.files.xlsx import read_sheets
    return read_sheets(content, Tally())


def workbook_sheets(content: bytes, *, has_faulty_container: bool = False) -> list[Sheet]:
    """A workbook's sheets, including hidden ones. Only this format's library is imported, since each is slow to load.

    `has_faulty_container` accepts an XLS whose cells are whole, but whose container fails xlrd's check.
    """
    has_faulty_container = has_faulty_container and content.startswith(_XLS)
    opened = _OPENED.get()
    if opened is None:
        return _opened_sheets(content, has_faulty_container)
    if (content, has_faulty_container) not in opened:
        opened[content, has_faulty_container] = _opened_sheets(content, has_faulty_container)
    # A reader drops and replaces rows, so each gets lists of its own.
    return [replace(sheet, rows=list(sheet.rows)) for sheet in opened[content, has_faulty_container]]


@contextmanager
def opening_once() -> Iterator[None]:
    """Keeps each workbook's sheets meanwhile, for when many readers try one file."""
    token = _OPENED.set({})
    try:
        yield
    finally:
        _OPENED.reset(token)


def _opened_sheets(content: bytes, has_faulty_container: bool) -> list[Sheet]:
    check_size(len(content))
    with _refusing_damage():
        if not content.startswith(_XLS):
            return _zipped_sheets(content)
        from baliza.intake.files import xls

        return xls.read_sheets(content, Tally(), has_faulty_container=has_faulty_container)


def markup_sheets(text: str) -> list[Sheet]:
    """The tables of a web page, or the sheets of an XML spreadsheet."""
    from baliza.intake.files import markup

    with _refusing_damage():
        return markup.read_sheets(text, Tally())
