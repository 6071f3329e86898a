"""Reads what web systems export under the name .xls: HTML tables, and the XML spreadsheets of Excel 2003."""

import re
from datetime import datetime
from itertools import repeat
from xml.etree.ElementTree import Element

from bs4 import BeautifulSoup, Tag
from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from baliza.intake.files.cells import MAX_COLUMNS, NO_RESULT, Cell, Merge, Sheet, Tally, number_cell

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_HIDING = re.compile(r"display\s*:\s*none", re.I)
_NAMED_FORMATS = {"Percent": "0%", "Euro Currency": "0€"}  # not shown


def _span(cell: Tag, attribute: str) -> int:
    text = str(cell.get(attribute, ""))
    return max(1, min(int(text), 1000)) if text.isdecimal() else 1


def _is_hidden(tag: Tag) -> bool:
    return tag.has_attr("hidden") or bool(_HIDING.search(str(tag.get("style", ""))))


def _own_text(cell: Tag) -> str:
    """A cell's text, without that of later cells, which the parser nests inside a cell that has no end tag."""
    texts = [text for text in cell.strings if text.find_parent(("td", "th")) is cell]
    return " ".join("".join(texts).split())


def _html_sheet(name: str, table: Tag, tally: Tally) -> Sheet:
    sheet = Sheet(name, hidden=_is_hidden(table))
    covered_until: dict[int, int] = {}  # by column, the last row of a cell that spans rows
    number = 0
    cells: list[Cell] = []
    for tag in table.find_all(("caption", "tr", "td", "th")):
        if tag.name in ("caption", "tr"):
            number += 1
            cells = [tag.get_text(" ", strip=True)] if tag.name == "caption" else []
            sheet.rows.append((number, cells))
            if _is_hidden(tag):
                sheet.hidden_rows.add(number)
            continue
        while covered_until.get(len(cells), 0) >= number > 0:
            cells.append("")
        height = _span(tag, "rowspan")
        width = _span(tag, "colspan")
        tally.count(number, width)
        merge = Merge(number, number + height - 1, first_column=len(cells), last_column=len(cells) + width - 1)
        if height > 1 or width > 1:
            sheet.merges.append(merge)
            covered_until |= dict.fromkeys(range(merge.first_column, merge.last_column + 1), merge.last_row)
        stored = str(tag.get("x:num", ""))  # Excel keeps there the digits that the format hides
        shown = _own_text(tag)
        is_plain = bool(re.fullmatch(r"-?[\d.]+", stored) and re.fullmatch(r"-?[\d.,]+", shown))
        cells += [number_cell(float(stored)) if is_plain else shown, *[""] * (width - 1)]
    return sheet


def _html_sheets(text: str, tally: Tally) -> list[Sheet]:
    page = BeautifulSoup(re.sub(r"(?i)<br\s*/?>", " ", text), "html.parser")
    tables = [table for table in page.find_all("table") if not table.find("table")]
    names = [f"table {number}" for number, _ in enumerate(tables, 1)]  # not shown: facts and profiles hold these names
    return [_html_sheet(name, table, tally) for name, table in zip(names, tables, strict=True)]


def _xml_cell(cell: Element, formats: dict[str, str]) -> Cell:
    data = cell.find("{*}Data")
    text = "" if data is None else "".join(data.itertext())
    if data is None or not text:
        is_text = data is not None and data.get(f"{_EXCEL}Type") == "String"
        return NO_RESULT if cell.get(f"{_EXCEL}Formula") and not is_text else ""
    if data.get(f"{_EXCEL}Type") == "Number":
        return number_cell(float(text), formats.get(cell.get(f"{_EXCEL}StyleID", ""), ""))
    if data.get(f"{_EXCEL}Type") == "DateTime":
        moment = datetime.fromisoformat(text)
        return moment.time() if moment.year < 1900 else moment
    return text


def _xml_sheet(worksheet: Element, formats: dict[str, str], tally: Tally) -> Sheet:
    sheet = Sheet(worksheet.get(f"{_EXCEL}Name", "Sheet"), hidden="Hidden" in worksheet.findtext(".//{*}Visible", ""))
    number = 0
    for row in worksheet.iter(f"{_EXCEL}Row"):
        number = int(row.get(f"{_EXCEL}Index", number + 1))
        cells: list[Cell] = []
        for cell in row.iter(f"{_EXCEL}Cell"):
            first = int(cell.get(f"{_EXCEL}Index", len(cells) + 1)) - 1
            across = int(cell.get(f"{_EXCEL}MergeAcross", 0))
            down = int(cell.get(f"{_EXCEL}MergeDown", 0))
            if not len(cells) <= first <= first + across < MAX_COLUMNS:
                raise ValueError("a cell is outside its row")  # not shown
            cells.extend(repeat("", first - len(cells)))
            cells += [_xml_cell(cell, formats), *repeat("", across)]
            if across or down:
                sheet.merges.append(Merge(number, number + down, first_column=first, last_column=first + across))
        tally.add(sheet, number, cells)
        if row.get(f"{_EXCEL}Hidden") == "1":
            sheet.hidden_rows.add(number)
    return sheet


def _xml_sheets(text: str, tally: Tally) -> list[Sheet]:
    workbook = fromstring(text.lstrip())
    formats = {}
    for style in workbook.iter(f"{_EXCEL}Style"):
        for number_format in style.iter(f"{_EXCEL}NumberFormat"):
            code = number_format.get(f"{_EXCEL}Format", "")
            is_name = code.replace(" ", "").isalpha()
            formats[style.get(f"{_EXCEL}ID", "")] = _NAMED_FORMATS.get(code, "") if is_name else code
    return [_xml_sheet(worksheet, formats, tally) for worksheet in workbook.iter(f"{_EXCEL}Worksheet")]


def read_sheets(text: str, tally: Tally) -> list[Sheet]:
    if _EXCEL.strip("{}") in text[:5000] and "<table" not in text:
        return _xml_sheets(text, tally)
    if text.lower().count("<table") > text.lower().count("</table"):
        raise ValueError("a table is cut short")  # not shown
    return _html_sheets(text, tally)
