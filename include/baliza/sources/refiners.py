"""Posted prices of Acelen and Ream: one web page for each product and month."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple

from baliza.calendars.days import months_between
from baliza.catalog.model import Catalog
from baliza.errors import FetchError, FileError
from baliza.intake.files.open_file import decode_text
from baliza.intake.reader import Column, Row, Upload, between, read_rows
from baliza.messages import Text, counted_message, joined, marked, message
from baliza.names import slug
from baliza.records.posted import PostedPrice
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import with_good_rows
from baliza.sources.shared.price_grids import (
    POSTED_GATE,
    is_posted_by,
    location_of,
    read_grid,
    unreadable,
    with_editions,
)

ACELEN_URL = "https://www.acelen.com.br"
REAM_URL = "https://sisdipre.ream.com.br"
ACELEN_PRODUCTS = {5: "gasoline-a", 6: "diesel-s500", 7: "diesel-s10"}
REAM_PRODUCTS = {1: "gasoline-a", 2: "diesel-s10", 3: "diesel-s500"}
_MOST_EMPTY_MONTHS = 2
_PER_LITRE_BELOW = 100
_REAM_COLUMNS = [  # not shown
    Column("date", "date", "data", "value"),
    Column("place", "text", "local", "value"),
    Column("modality", "text", "modalidade de venda, modalidade", "value"),
    Column("price", "number", "preço", "header", between("0.2", 30), marks_gaps=True),
]
_OTHER = "another"  # any product that Baliza does not take
_PRODUCT_WORDS = {
    "diesel-s500": re.compile(r"(?<![a-z])(diesel)?s-?500(?!\d)"),
    "diesel-s10": re.compile(r"(?<![a-z])(diesel)?s-?10(?!\d)"),
    "gasoline-a": re.compile(r"gasolin"),
}
_OTHER_WORDS = re.compile(r"\b(premium|podium|maritimo|aviacao|querosene|qav|glp|cap-\d+|oleo-combustivel|oc-?[ab]1)\b")
_TITLE = re.compile(r"precos-de-(.{1,60}?)-(sem|com)-tributos")
_UNIT = re.compile(r"\(\s*((?:R|US)\$[^)]*)\)")
_HEADINGS = ["title", "caption", "h1", "h2", "h3", "h4", "h5", "h6"]


class _PricePage(NamedTuple):
    product: str
    unit: str  # empty if no heading states one
    rows: list[tuple[int, list[str]]]


def _text(element: Any) -> str:
    return " ".join(element.get_text(" ").split())


def _products_named(text: str) -> set[str]:
    """The products that some words name, with one entry for any that Baliza does not take."""
    words = slug(text)
    if _OTHER_WORDS.search(words):
        return {_OTHER}
    return {product for product, pattern in _PRODUCT_WORDS.items() if pattern.search(words)}


def _stated_products(page: Any, products: dict[int, str]) -> set[str]:
    """The products that a page names in its chosen option, its link to the workbook and its table's title."""
    stated = set()
    for option in page.select("select[name=produto] option[selected]"):  # not shown
        code = str(option.get("value", "")).strip()
        if code.isdecimal():
            stated |= {products.get(int(code[:9]), _OTHER), *_products_named(_text(option))}
    for link in page.select("a[href*='xls/']"):
        if found := re.search(r"produto=(\d{1,9})", link["href"]):
            stated.add(products.get(int(found[1]), _OTHER))
    for heading in page.find_all(_HEADINGS):
        if title := _TITLE.search(slug(_text(heading))):
            if title[2] == "com":
                raise FileError(
                    message(
                        "page-includes-taxes",
                        "the page's prices include taxes, and posted prices are taken without them",
                    )
                )
            stated |= _products_named(title[1]) or {_OTHER}
    return stated


def _in_product_column(rows: list[tuple[int, list[str]]]) -> set[str]:
    header = [slug(cell) for _, cells in rows[:1] for cell in cells]
    if "produto" not in header:
        return set()
    at = header.index("produto")
    names = {cells[at] for _, cells in rows[1:] if at < len(cells) and cells[at]}
    return {product for name in names for product in _products_named(name) or {_OTHER}}


def _product_of(page: Any, name: str, stated: set[str]) -> str:
    """The product that the page names, or else that its file's name does."""
    stated = stated or {product for heading in page.find_all(_HEADINGS) for product in _products_named(_text(heading))}
    if len(stated) > 1:
        another = message("another-product", "another product")
        products = joined(another if product == _OTHER else product for product in sorted(stated))
        raise FileError(
            message(
                "page-names-several-products", "the page names more than one product: {products}", products=products
            )
        )
    named = stated or _products_named(name)
    if len(named) != 1:
        raise FileError(
            message(
                "page-names-no-product",
                "the page does not say which product it is for; put s10, s500 or gasolina in the file's name",
            )
        )
    if _OTHER in named:
        raise FileError(
            message("page-of-other-product", "the page is for another product than gasoline A, S10 or S500")
        )
    return named.pop()


def _read_page(upload: Upload, products: dict[int, str]) -> _PricePage:
    """Reads a page's product, unit and rows. `products` maps the refiner's own codes to Baliza's names."""
    from bs4 import BeautifulSoup, ParserRejectedMarkup

    text = decode_text(upload.content)
    try:
        with warnings.catch_warnings(action="ignore"):
            page = BeautifulSoup(text, "html.parser")
    except ParserRejectedMarkup as error:
        raise FileError(message("page-not-html", "the page is not HTML")) from error
    if page.table is None:
        raise FileError(message("page-has-no-table", "the page has no complete price table"))
    if "</table" not in text.lower():
        raise FileError(message("page-cut-short", "the page is cut short inside its table"))
    cells = ([_text(cell) for cell in row.find_all(["th", "td"])] for row in page.table.find_all("tr"))
    rows = list(enumerate(cells, 1))
    product = _product_of(page, upload.name, _stated_products(page, products) | _in_product_column(rows))
    units = (found[1] for heading in page.find_all(_HEADINGS) if (found := _UNIT.search(_text(heading))))
    return _PricePage(product=product, unit=next(units, ""), rows=rows)


def _fetch_months(
    client: Client, *, refiner: str, path: str, products: dict[int, str], first: date, last: date
) -> Iterator[Download]:
    months = months_between(first, last)
    has_tables = False
    for month in months:
        for code, product in products.items():
            address = path.format(code=code, year=month.year, month=month.month)
            download = client.need(f"{refiner}_{product}_{month:%Y-%m}.html", address, web_page=True)
            if b"<td" in download.content.lower():  # a month may have no table
                has_tables = True
                yield download
    if len(months) > _MOST_EMPTY_MONTHS and not has_tables:
        raise FetchError(
            counted_message(
                "pages-have-no-tables",
                "{url}: none of the pages of {count} month has a price table",
                "{url}: none of the pages of {count} months has a price table",
                count=len(months),
                url=client.base,
            )
        )


def fetch_acelen(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    path = "precos-as-distribuidoras/?produto={code}&ano={year}&mes={month}"
    first = max(first, date(2021, 12, 1))
    return _fetch_months(client, refiner="acelen", path=path, products=ACELEN_PRODUCTS, first=first, last=last)


def fetch_ream(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    path = "lancamentos/?produto={code}&data__year={year}&data__month={month}"
    first = max(first, date(2022, 12, 1))
    return _fetch_months(client, refiner="ream", path=path, products=REAM_PRODUCTS, first=first, last=last)


def parse_acelen(upload: Upload) -> list[PostedPrice | BadRow]:
    page = _read_page(upload, ACELEN_PRODUCTS)
    if slug(page.unit) not in ("", "r-m3"):
        raise FileError(message("acelen-other-unit", "the page's prices are in {unit}, not R$/m³", unit=page.unit))
    return with_good_rows(read_grid(upload, "acelen", page.product, page.rows))


def parse_ream(upload: Upload) -> list[PostedPrice | BadRow]:
    page = _read_page(upload, REAM_PRODUCTS)
    if slug(page.unit) not in ("", "r-m3", "r-l", "r-litro"):
        raise FileError(
            message(
                "ream-other-unit",
                "the page's prices are in {unit}, not by the litre or the cubic metre",
                unit=page.unit,
            )
        )

    def blank_cell(row: Row) -> PostedPrice:
        return PostedPrice(
            day=row["date"],
            row=row["row"],
            refiner="ream",
            product=page.product,
            location=location_of(row["place"]),
            modality=row["modality"].upper(),
            value=None,
        )

    def build(row: Row) -> list[PostedPrice | BadRow]:
        cell = blank_cell(row)
        # Ream states no unit. A litre and a cubic metre differ a thousandfold, so the size settles it.
        cell.value = row["price"] * 1000 if row["price"] and row["price"] < _PER_LITRE_BELOW else row["price"]
        return [cell]

    def stop(row: Row, cause: Text) -> list[PostedPrice | BadRow] | None:
        if not (row["date"] and row["place"] and row["modality"]):
            return None
        try:
            return unreadable(upload, blank_cell(row), cause)
        except ValueError:
            return None

    by_row = read_rows(page.rows, _REAM_COLUMNS, build, upload=upload, bad_row=stop)
    return with_good_rows([each for found in by_row for each in found])


ACELEN = Source(
    name="acelen",
    title=marked("Acelen posted prices"),
    credit="Acelen",
    feed=Feed(
        publisher="acelen",
        url=ACELEN_URL,
        fetch=fetch_acelen,
        brings="days",
        cadence=Cadence(cron="2 17 * * 1-5", reason="Posted prices are taken at about 17:00."),  # not shown
        good_for=timedelta(minutes=30),
        look_back=timedelta(days=62),
    ),
    parse=parse_acelen,
    gate=POSTED_GATE,
    fold=with_editions,
    is_posted=True,
    serves_for=timedelta(days=7),
    feeds=partial(is_posted_by, "acelen"),
    stale_after=timedelta(days=45),
    formats="HTML",
    unverified="Pages of months with no table",
)
REAM = Source(
    name="ream",
    title=marked("Ream posted prices"),
    credit="Ream",
    feed=Feed(
        publisher="ream",
        url=REAM_URL,
        fetch=fetch_ream,
        brings="days",
        cadence=Cadence(cron="4 17 * * 1-5", reason="Posted prices are taken at about 17:00."),  # not shown
        good_for=timedelta(minutes=30),
        look_back=timedelta(days=62),
    ),
    parse=parse_ream,
    gate=POSTED_GATE,
    fold=with_editions,
    is_posted=True,
    serves_for=timedelta(days=7),
    feeds=partial(is_posted_by, "ream"),
    stale_after=timedelta(days=45),
    formats="HTML",
    unverified="The layout and units",
)
