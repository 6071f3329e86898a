"""How a file's bytes become text."""

import codecs
import subprocess
import sys

import pytest

from baliza.errors import FileError
from baliza.intake.files.open_file import decode_text

TEXT = "name;group\nUsina \u201cSão José\u201d \u2013 Ltda;Ação \u20ac\n"
UNKNOWN = "the text is not UTF-8, UTF-16 or Windows-1252 at byte"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32"])
def test_accents_and_smart_quotes_are_kept(encoding):
    assert decode_text(TEXT.encode(encoding)) == TEXT


@pytest.mark.parametrize("content", [b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE])
def test_an_empty_file_is_empty_text_and_logs_nothing(content, caplog):
    assert decode_text(content) == ""
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (TEXT.encode("utf-16-le"), "UTF-16 with no byte order mark; save it as UTF-8"),
        (TEXT.encode("utf-16-be"), "UTF-16 with no byte order mark; save it as UTF-8"),
        ("name;group\nSão José;A\n".encode() + "Ação;A\n".encode("cp1252"), "row 3: this row is not UTF-8"),
        (codecs.BOM_UTF8 + "Ação".encode("cp1252"), f"{UNKNOWN} 4"),
        ("Ação".encode("utf-16")[:-1], f"{UNKNOWN} 8"),
        ("name;group\nGüiria;Müller\n".encode("cp850"), f"{UNKNOWN} 12"),
        ('<?xml version="1.0" encoding="cp850"?><a>ü</a>'.encode("cp850"), f"{UNKNOWN} 41"),
        (b"%PDF-1.4\n", "not text or a workbook"),
    ],
)
def test_other_bytes_are_refused_with_their_cause_and_never_guessed_at(content, says, caplog):
    with pytest.raises(FileError, match=says):
        decode_text(content)
    assert caplog.messages == []


def test_listing_the_kinds_of_file_imports_no_library_that_reads_one():
    code = "import sys, baliza.kinds; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"bs4", "openpyxl", "xlrd", "python_calamine", "pypdfium2"}.isdisjoint(imported)
