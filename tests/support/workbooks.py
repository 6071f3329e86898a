"""Writes rows of cells in each format that a desk may send."""

import csv
import io
import struct
import zipfile
from datetime import date, datetime, time
from decimal import Decimal
from html import escape
from typing import NamedTuple

import openpyxl
import xlwt


class Formatted(NamedTuple):
    """A number with an Excel format."""

    value: float
    code: str


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return stream.getvalue()


def rewritten(content, *replacements):
    """A zipped workbook with some of its XML replaced."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new in replacements:
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def as_csv(rows, separator=";", encoding="utf-8"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(rows)
    return stream.getvalue().encode(encoding)


def as_xlsx(sheets, change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                if isinstance(cell, Formatted):
                    sheet.cell(number, column, cell.value).number_format = cell.code
                elif cell != "":
                    sheet.cell(number, column, cell)
    if change:
        change(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def as_strict(sheets):
    return rewritten(
        as_xlsx(sheets),
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (
            b"schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    )


def _formatted(cell):
    if isinstance(cell, datetime):
        return Formatted((cell - datetime(1899, 12, 30)).total_seconds() / 86_400, "dd/mm/yyyy hh:mm")
    if isinstance(cell, date):
        return Formatted((cell - date(1899, 12, 30)).days, "dd/mm/yyyy")
    if isinstance(cell, time):
        return Formatted((cell.hour * 60 + cell.minute) / 1440, "hh:mm")
    return cell if isinstance(cell, Formatted) else Formatted(float(cell), "General")


def as_xls(sheets, change=None):
    book = xlwt.Workbook(style_compression=2)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write(number, column, cell)
                else:
                    value, code = _formatted(cell)
                    sheet.write(number, column, value, xlwt.easyxf(num_format_str=code))
    if change:
        change(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _ods_cell(cell):
    if isinstance(cell, date):
        return f'<t:table-cell o:value-type="date" o:date-value="{cell.isoformat()}"/>'
    if isinstance(cell, time):
        return f'<t:table-cell o:value-type="time" o:time-value="PT{cell.hour}H{cell.minute}M00S"/>'
    if isinstance(cell, Decimal | int):
        return f'<t:table-cell o:value-type="float" o:value="{cell}"/>'
    return f'<t:table-cell o:value-type="string"><x:p>{escape(cell)}</x:p></t:table-cell>'


def as_ods(sheets):
    spaces = {"o": "office", "t": "table", "x": "text", "s": "style"}
    declared = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in spaces.items()
    )
    tables = ""
    for name, rows in sheets.items():
        body = "".join(f"<t:table-row>{''.join(map(_ods_cell, row))}</t:table-row>" for row in rows)
        tables += f'<t:table t:name="{name}">{body}</t:table>'
    xml = (
        f"<o:document-content {declared}><o:body><o:spreadsheet>{tables}</o:spreadsheet></o:body></o:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": xml})


def as_html(rows):
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><body><table>{body}</table></body></html>".encode()


def _xml_cell(cell):
    if isinstance(cell, date):
        return f'<Cell><Data ss:Type="DateTime">{cell.isoformat()}</Data></Cell>'
    data_type = "Number" if isinstance(cell, Decimal | int) else "String"
    return f'<Cell><Data ss:Type="{data_type}">{escape(str(cell))}</Data></Cell>'


def as_xml_2003(sheets):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    tables = ""
    for name, rows in sheets.items():
        body = "".join(f"<Row>{''.join(map(_xml_cell, row))}</Row>" for row in rows)
        tables += f'<Worksheet ss:Name="{name}"><Table>{body}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{tables}</Workbook>'.encode()


def _varint(value):
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + _varint(value >> 7)


def _record(record_type, data=b""):
    return _varint(record_type) + _varint(len(data)) + data


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_sheet(rows, codes, merges):
    part = _record(129) + _record(148, struct.pack("<4I", 0, len(rows), 0, max(map(len, rows)))) + _record(145)
    for number, row in enumerate(rows):
        part += _record(0, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            if cell == "#N/A":
                part += _record(3, struct.pack("<IIB", column, 0, 0x2A))
            elif not isinstance(cell, str):
                value, code = _formatted(cell)
                part += _record(5, struct.pack("<IId", column, codes.setdefault(code, len(codes)), value))
            elif cell:
                part += _record(6, struct.pack("<II", column, 0) + _wide(cell))
    return part + _record(146) + b"".join(_record(176, struct.pack("<4I", *each)) for each in merges) + _record(130)


def as_xlsb(sheets, hidden=(), merges=()):
    """The fewest records of [MS-XLSB] that make a workbook."""
    codes = {"General": 0}
    parts = {}
    book = _record(131) + _record(153, bytes(12)) + _record(143)
    links = ""
    for index, (name, rows) in enumerate(sheets.items(), 1):
        parts[f"xl/worksheets/sheet{index}.bin"] = _xlsb_sheet(rows, codes, merges)
        book += _record(156, struct.pack("<II", name in hidden, index) + _wide(f"rId{index}") + _wide(name))
        links += f'<Relationship Id="rId{index}" Target="worksheets/sheet{index}.bin"/>'
    count = struct.pack("<I", len(codes))
    styles = _record(615, count)
    styles += b"".join(_record(44, struct.pack("<H", 164 + at) + _wide(code)) for code, at in codes.items())
    styles += _record(616) + _record(617, count)
    styles += b"".join(_record(47, struct.pack("<HH", 0, 164 + at) + bytes(12)) for at in codes.values())
    parts["xl/styles.bin"] = styles + _record(618)
    parts["xl/workbook.bin"] = book + _record(144) + _record(157, bytes(26)) + _record(132)
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    return zipped(parts)
