"""OpenDocument spreadsheets. Calamine gives their values, but not their merges, currencies or percentages."""

import io
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import repeat
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from baliza.intake.files.cells import (
    MAX_COLUMNS,
    NO_RESULT,
    Cell,
    Labelled,
    Merge,
    Sheet,
    Tally,
    number_cell,
    typed_cell,
)

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_DURATION = re.compile(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_DIGITS = re.compile(r"[-(]?\d[\d.,\s]*(?:E[+-]\d+)?\)?")


def _text(element: Element) -> str:
    parts = [element.text or ""]
    for child in element:
        is_space = child.tag.rpartition("}")[2] in ("s", "tab", "line-break")
        parts += [" " if is_space else _text(child), child.tail or ""]
    return "".join(parts)


def _number(cell: Element, value_type: str, shown: str) -> Cell:
    value = float(cell.attrib[f"{_OFFICE}value"])
    if value_type == "percentage":
        return number_cell(value, "0%")
    number = number_cell(value)
    label = cell.get(f"{_OFFICE}currency", "")
    around = _DIGITS.sub(" ", shown).strip(" -#")
    if re.search(r"[^\W\d]|[$%¢€£]", around):
        label = around
    return Labelled.of(number, after=f" {label}") if label and isinstance(number, Decimal) else number


def _cell(cell: Element) -> Cell:
    value_type = cell.get(f"{_OFFICE}value-type", "")
    shown = "\n".join(_text(paragraph) for paragraph in cell.findall("{*}p"))
    formula = cell.get(f"{_TABLE}formula", "")
    if formula.endswith(":=NA()"):
        return "#N/A"
    if formula and not value_type and cell.find("{*}p") is None:
        return NO_RESULT
    if shown.startswith(("#N", "#REF", "#DIV", "#VAL", "Err:")):
        return shown
    if value_type in ("float", "percentage", "currency"):
        return _number(cell, value_type, shown) if cell.get(f"{_OFFICE}value") else NO_RESULT
    if value_type == "date":
        text = cell.attrib[f"{_OFFICE}date-value"]
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    if value_type == "time" and (duration := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        return typed_cell(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    return shown or cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}boolean-value", "")


def _times(element: Element, attribute: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{attribute}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _row(sheet: Sheet, number: int, row: Element) -> list[Cell]:
    """A row's cells, without the empty ones at its end, which the format repeats to the sheet's edge."""
    cells: list[Cell] = []
    position = 0
    for element in row:
        repeats = _times(element, "columns-repeated")
        cell = "" if element.tag.endswith("covered-table-cell") else _cell(element)
        if cell != "":
            if position + repeats > MAX_COLUMNS:
                raise ValueError("a row is wider than a sheet can be")  # not shown
            cells += [*repeat("", position - len(cells)), *repeat(cell, repeats)]
            height = _times(element, "rows-spanned")
            width = _times(element, "columns-spanned")
            if height > 1 or width > 1:
                last_row = number + height - 1
                sheet.merges.append(Merge(number, last_row, first_column=position, last_column=position + width - 1))
        position += repeats
    return cells


def _fill(sheet: Sheet, table: Element, tally: Tally) -> None:
    position = 0
    for column in table.iter(f"{_TABLE}table-column"):
        following = min(position + _times(column, "columns-repeated"), MAX_COLUMNS)
        if _is_hidden(column):
            sheet.hidden_columns.update(range(position, following))
        position = following
    first = 1
    for row in table.iter(f"{_TABLE}table-row"):
        repeats = _times(row, "rows-repeated")
        if cells := _row(sheet, first, row):
            for number in range(first, first + repeats):
                tally.add(sheet, number, list(cells))
                if _is_hidden(row):
                    sheet.hidden_rows.add(number)
        first += repeats


def read_sheets(content: bytes, tally: Tally) -> list[Sheet]:
    document = fromstring(ZipFile(io.BytesIO(content)).read("content.xml"))
    hiding_styles = {
        style.get(f"{_STYLE}name")
        for style in document.iter(f"{_STYLE}style")
        if any(each.get(f"{_TABLE}display") == "false" for each in style)
    }
    epochs = [each.get(f"{_TABLE}date-value", "") for each in document.iter(f"{_TABLE}null-date")]
    sheets = []
    for table in document.iter(f"{_TABLE}table"):
        sheet = Sheet(
            table.get(f"{_TABLE}name", "Sheet"),
            hidden=table.get(f"{_TABLE}style-name") in hiding_styles or table.get(f"{_TABLE}display") == "false",
            counts_from_1904=any(epoch.startswith("1904") for epoch in epochs),
        )
        _fill(sheet, table, tally)
        sheets.append(sheet)
    return sheets
