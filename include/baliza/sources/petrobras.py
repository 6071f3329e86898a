"""Petrobras's posted price tables. Each PDF holds a product's whole history."""

import ctypes
import json
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from baliza.catalog.model import Catalog
from baliza.errors import FetchError, FileError, Problem
from baliza.intake.reader import Upload
from baliza.messages import Reason, Text, counted_message, joined, marked, message
from baliza.names import slug
from baliza.records.fact import Fact
from baliza.records.posted import PostedPrice
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Absence, Client, Download
from baliza.sources.shared.price_grids import POSTED_GATE, is_posted_by, read_grid, with_editions

URL = "https://precos.petrobras.com.br"
PAGE = f"{URL}/web/precos-dos-combustiveis"
# Each table's word in a dated link, and its title in the portal's list.
_TABLES = {
    "diesel-s500-e-s10": re.compile(r"(?<!outros-)diesel-s500-e-s10"),
    "gasolina": re.compile(r"gasolina(-a)?(-\d|$)"),
    "oc": re.compile(r"oleos?-combustive(l|is)|-oc(-|$)"),
}
_FUEL_OIL = "oc"
_FUEL_OIL_SERIES = "posted.petrobras.fuel-oil*"
_DAYS_BACK = 100  # a table may stand for months
_DAYS_BACK_FOR_FUEL_OIL = 31
_UPLOADED_WITHIN = timedelta(days=3)  # a link still absent this long after its date is not tried again
_ROWS_PER_PAGE = 1000  # a row's number is its page times this, plus its row on the page
_LIST = re.compile(r"listaTabelaJson\s*=\s*(?=\[)")
_TITLE = re.compile(r"Preços de (.{1,60}?) sem tributos[^(]{0,60}\(([^)]*)\)")
_PRODUCTS = (("gasolina", "gasoline"), ("oleo-combustivel", "fuel-oil"))
_MAX_PAGES = 400
_THIN = 2.0  # points: a path thinner than this is a rule
_SAME = 1.0

_NO_FUEL_OIL = message("petrobras-no-fuel-oil", "the portal lists no fuel oil table, and no dated link has one")
_UNTITLED = Reason("pdf-table-untitled", "page {page} has a price table, and no title that names its product")
_NO_TABLE = Reason("pdf-page-has-no-table", "page {page} has no ruled table in R$/m³")


class _Page(NamedTuple):
    number: int
    text: str
    rows: list[list[str]]  # of all its tables, top to bottom


def _distinct(positions: list[float]) -> list[float]:
    kept: list[float] = []
    for position in sorted(positions):
        if not kept or position - kept[-1] > _SAME:
            kept.append(position)
    return kept


def _grid(page: Any) -> tuple[list[float], list[list[float]]]:
    """The heights of the horizontal rules, and the vertical rules that cross each band between them."""
    import pypdfium2.raw as pdfium

    horizontal, vertical = [], []
    for path in page.get_objects(filter=[pdfium.FPDF_PAGEOBJ_PATH]):
        left, bottom, right, top = path.get_bounds()
        if top - bottom < _THIN <= right - left:
            horizontal.append((top + bottom) / 2)
        elif right - left < _THIN <= top - bottom:
            vertical.append(((left + right) / 2, bottom, top))
    heights = _distinct(horizontal)
    middles = [(low + high) / 2 for low, high in pairwise(heights)]
    return heights, [_distinct([x for x, bottom, top in vertical if bottom < middle < top]) for middle in middles]


def _read_page(number: int, page: Any) -> _Page:
    import pypdfium2.raw as pdfium

    heights, edges = _grid(page)
    cells = [[""] * max(len(band) - 1, 0) for band in edges]
    characters = page.get_textpage()
    handle, box, text = characters.raw, pdfium.FS_RECTF(), []
    pointer, spaced = ctypes.byref(box), False
    for index in range(characters.count_chars()):
        character = chr(min(pdfium.FPDFText_GetUnicode(handle, index), 0xD7FF))
        text.append(character)
        if character.isspace():
            spaced = True
            continue
        pdfium.FPDFText_GetLooseCharBox(handle, index, pointer)
        band = bisect_right(heights, (box.top + box.bottom) / 2) - 1
        if 0 <= band < len(edges):
            column = bisect_right(edges[band], (box.left + box.right) / 2) - 1
            if 0 <= column < len(cells[band]):
                cells[band][column] += " " + character if spaced else character
        spaced = False
    return _Page(number, "".join(text), [[cell.strip() for cell in row] for row in reversed(cells) if len(row) > 1])


def pages_of(content: bytes) -> list[_Page]:
    import pypdfium2

    if b"%PDF" not in content[:1024] or b"%%EOF" not in content[-4096:]:
        raise FileError(message("not-a-whole-pdf", "the file is not a PDF, or is cut short"))
    try:
        with pypdfium2.PdfDocument(content) as document:
            if len(document) > _MAX_PAGES:
                raise FileError(
                    counted_message(
                        "pdf-too-long",
                        "the PDF has {count} page, and the limit is {limit}",
                        "the PDF has {count} pages, and the limit is {limit}",
                        count=len(document),
                        limit=_MAX_PAGES,
                    )
                )
            return [_read_page(number, page) for number, page in enumerate(document, 1)]
    except pypdfium2.PdfiumError as error:
        raise FileError(message("pdf-unreadable", "the PDF cannot be read: {error}", error=str(error))) from error


def _listed_links(page: Download) -> dict[str, str]:
    text = page.content.decode(errors="replace")  # only links are taken, so a bad byte elsewhere must not stop them
    start = _LIST.search(text)
    try:
        items = json.JSONDecoder().raw_decode(text, start.end())[0] if start else []
        titles = {slug(item["titulo"]): item["urlTabelaPrecos"] for item in reversed(items)}
    except (ValueError, KeyError, TypeError) as error:
        raise FetchError(
            message("petrobras-list-changed", "{url}: the page's list of tables has changed its layout", url=page.url)
        ) from error
    in_portuguese = {title: link for title, link in titles.items() if "en" not in title.split("-")}
    return {
        table: link
        for table, pattern in _TABLES.items()
        for title, link in in_portuguese.items()
        if pattern.search(title)
    }


def _dated_link(table: str, day: date) -> str:
    return f"documents/d/precos-dos-combustiveis/tabelas-de-precos-{table}-{day:%d-%m-%y}-pdf"


def _first_found(client: Client, table: str, settled_by_day: Mapping[date, date]) -> Download | None:
    """Tries each day's link in turn, unless it had nothing when that day was settled."""
    for day, settled in settled_by_day.items():
        if download := client.probe(f"{table}.pdf", _dated_link(table, day), settled=settled):
            return download
    return None


def _by_dated_link(client: Client, table: str, today: date) -> Download | None:
    days = (today - timedelta(back) for back in range(_DAYS_BACK))
    return _first_found(client, table, {day: day + _UPLOADED_WITHIN for day in days})


def _fuel_oil_days(client: Client, today: date) -> dict[date, date]:
    """The days whose links are tried for the fuel oil table, each with the day from which its absence is final."""
    days = [today - timedelta(back) for back in range(_DAYS_BACK)]
    settled_by_day = {day: min(day + _UPLOADED_WITHIN, today) for day in days[:_DAYS_BACK_FOR_FUEL_OIL]}
    # One older link is tried too. If an earlier run found a table, it is that one's.
    for day in days[_DAYS_BACK_FOR_FUEL_OIL:]:
        if not client.is_known_absent(_dated_link(_FUEL_OIL, day), since=day):
            settled_by_day[day] = day
            break
    return settled_by_day


def _fuel_oil(client: Client, link: str | None, today: date) -> Download | Absence:
    """Fetches the table that may not be posted at all. Its lack fails no other, and its links are tried once a day."""
    try:
        if link:
            return client.need(f"{_FUEL_OIL}.pdf", client.link(link))
        found = _first_found(client, _FUEL_OIL, _fuel_oil_days(client, today))
        return found or Absence(_FUEL_OIL_SERIES, _NO_FUEL_OIL)
    except FetchError as error:
        return Absence(_FUEL_OIL_SERIES, error.reason)


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download | Absence]:
    links = _listed_links(client.need("portal", "web/precos-dos-combustiveis", web_page=True))
    lacking = []
    for table in _TABLES:
        if table == _FUEL_OIL:
            yield _fuel_oil(client, links.get(table), last)
        elif table in links:
            yield client.need(f"{table}.pdf", client.link(links[table]))
        elif download := _by_dated_link(client, table, last):
            yield download
        else:
            lacking.append(table)
    if lacking:
        raise FetchError(
            counted_message(
                "petrobras-tables-absent",
                "neither the portal page nor a dated link of the last {count} day has: {tables}",
                "neither the portal page nor a dated link of the last {count} days has: {tables}",
                count=_DAYS_BACK,
                tables=joined(lacking),
            )
        )


def _page_and_row(number: int) -> Text:
    page, row = divmod(number, _ROWS_PER_PAGE)
    return message("pdf-page-and-row", "page {page}, row {row}", page=page, row=row)


def parse(upload: Upload) -> list[PostedPrice | BadRow]:
    """Reads the price table on each page of the PDF. A page's title names its product."""
    prices = []
    problems = []
    for page in pages_of(upload.content):
        title = _TITLE.search(" ".join(page.text.split()))
        if title is None:
            if any(slug(row[0]) == "local" for row in page.rows):
                problems.append(Problem(0, _UNTITLED(page=page.number)))
            continue
        if slug(title[2]) != "r-m3" or not page.rows:
            problems.append(Problem(0, _NO_TABLE(page=page.number)))
            continue
        product = slug(title[1])
        for portuguese, english in _PRODUCTS:
            product = product.replace(portuguese, english)
        try:
            prices += read_grid(upload, "petrobras", product, enumerate(page.rows, page.number * _ROWS_PER_PAGE + 1))
        except FileError as error:
            for row, cause in error.problems:
                problems.append(Problem(0, joined([_page_and_row(row), cause], ": ")))
    if problems or not prices:
        raise FileError(problems or message("pdf-has-no-table", "the PDF has no Petrobras price table"))
    return prices


def _row_label(fact: Fact) -> Text:
    return _page_and_row(fact.row)


PETROBRAS = Source(
    name="petrobras",
    title=marked("Petrobras posted prices"),
    credit="Petrobras",
    feed=Feed(
        publisher="petrobras",
        url=URL,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="0 9,17 * * *", reason="Posted prices are taken at about 17:00."),  # not shown
        good_for=timedelta(minutes=30),
    ),
    parse=parse,
    gate=replace(POSTED_GATE, row_label=_row_label),
    fold=with_editions,
    is_posted=True,
    serves_for=timedelta(days=31),
    page=PAGE,
    download=marked("a product's price table, as a PDF in Portuguese"),
    feeds=partial(is_posted_by, "petrobras"),
    stale_after=timedelta(days=65),
    formats="PDF",
    unverified="The portal's page, the dated links, subsidy columns",
)
