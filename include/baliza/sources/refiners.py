"""Posted prices of Acelen and Ream: one web page for each product and month."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import Any

from baliza.calendars.days import add_months
from baliza.catalog.model import Catalog
from baliza.errors import FileError
from baliza.intake.grids import check_size, decode_text
from baliza.intake.reader import Column, Row, Upload, between, read_rows
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.records.posted import PostedPrice
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.price_grids import is_posted_by, location_of, modality_checks, posted_norm, read_grid

ACELEN_URL = "https://www.acelen.com.br"
REAM_URL = "https://sisdipre.ream.com.br"
ACELEN_PRODUCTS = {5: "gasoline-a", 6: "diesel-s500", 7: "diesel-s10"}
REAM_PRODUCTS = {1: "gasoline-a", 2: "diesel-s10", 3: "diesel-s500"}
_NAMED = {"s500": "diesel-s500", "s10": "diesel-s10", "gasolin": "gasoline-a"}
_PER_LITRE_BELOW = 100
_REAM_COLUMNS = [
    Column("date", "date", "data", "value"),
    Column("place", "text", "local", "value"),
    Column("modality", "text", "modalidade de venda, modalidade", "value"),
    Column("price", "number", "preço", "header", between("0.2", 30), marks_gaps=True),
]


def _fetch_months(
    client: Client, *, refiner: str, path: str, products: dict[int, str], first: date, last: date
) -> Iterator[Download]:
    month = first.replace(day=1)
    while month <= last:
        for code, product in products.items():
            address = path.format(code=code, year=month.year, month=month.month)
            download = client.need(f"{refiner}_{product}_{month:%Y-%m}.html", address, web_page=True)
            if b"<td" in download.content.lower():  # a month may have no table
                yield download
        month = add_months(month, 1)


def fetch_acelen(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    path = "precos-as-distribuidoras/?produto={code}&ano={year}&mes={month}"
    return _fetch_months(
        client, refiner="acelen", path=path, products=ACELEN_PRODUCTS, first=max(first, date(2021, 12, 1)), last=last
    )


def fetch_ream(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    path = "lancamentos/?produto={code}&data__year={year}&data__month={month}"
    return _fetch_months(
        client, refiner="ream", path=path, products=REAM_PRODUCTS, first=max(first, date(2022, 12, 1)), last=last
    )


def _product_field(page: Any) -> str:
    """The text that holds the product's code: the option chosen, or else the link to the workbook."""
    if chosen := page.select_one("select[name=produto] option[selected]"):
        return str(chosen.get("value"))
    if link := page.select_one("a[href*='xls/?produto=']"):
        _, _, field = link["href"].partition("produto=")
        return str(field)
    return ""


def _product_of(page: Any, name: str, products: dict[int, str]) -> str:
    """What the page says of itself, or else its file's name."""
    code = re.search(r"\d{1,4}", _product_field(page))
    if code:
        if int(code[0]) not in products:
            raise FileError(f"the page is for product {code[0]}, not gasoline A, S10 or S500")
        return products[int(code[0])]
    named = [product for word, product in _NAMED.items() if word in slug(name).replace("s-", "s")]
    if len(named) != 1:
        raise FileError("the page does not say which product it is for; put s10, s500 or gasolina in the file's name")
    return named[0]


def _first_table(upload: Upload, products: dict[int, str]) -> tuple[str, list[tuple[int, list[str]]]]:
    from bs4 import BeautifulSoup, ParserRejectedMarkup

    check_size(len(upload.content))
    try:
        with warnings.catch_warnings(action="ignore"):
            page = BeautifulSoup(decode_text(upload.content), "html.parser")
    except ParserRejectedMarkup as error:
        raise FileError("the page is not HTML") from error
    if page.table is None:
        raise FileError("the page has no complete price table")
    if "</table" not in decode_text(upload.content).lower():
        raise FileError("the page is cut short inside its table")
    rows = [
        [" ".join(cell.get_text(" ").split()) for cell in row.find_all(["th", "td"])]
        for row in page.table.find_all("tr")
    ]
    return _product_of(page, upload.name, products), list(enumerate(rows, 1))


def parse_acelen(upload: Upload) -> list[PostedPrice]:
    return read_grid("acelen", *_first_table(upload, ACELEN_PRODUCTS))


def parse_ream(upload: Upload) -> list[PostedPrice]:
    product, rows = _first_table(upload, REAM_PRODUCTS)

    def build(row: Row) -> PostedPrice:
        # Ream states no unit. A litre and a cubic metre differ a thousandfold, so the size settles it.
        value = row["price"] * 1000 if row["price"] and row["price"] < _PER_LITRE_BELOW else row["price"]
        where = {"location": location_of(row["place"]), "modality": row["modality"].upper()}
        return PostedPrice(**where, day=row["date"], row=row["row"], refiner="ream", product=product, value=value)

    return read_rows(rows, _REAM_COLUMNS, build)


_GATE = GateRules(norm=posted_norm, checks=modality_checks)

ACELEN = Source(
    name="acelen",
    title="Acelen posted prices",
    credit="Acelen",
    feed=Feed(
        publisher="acelen",
        url=ACELEN_URL,
        fetch=fetch_acelen,
        brings="days",
        cadence=Cadence(cron="2 17 * * 1-5", reason="Posted prices are taken at about 17:00."),
        good_for=timedelta(minutes=30),
        look_back=timedelta(days=62),
    ),
    parse=parse_acelen,
    gate=_GATE,
    feeds=partial(is_posted_by, "acelen"),
    stale_after=timedelta(days=45),
    formats="HTML",
    unverified="The addresses of its pages",
)
REAM = Source(
    name="ream",
    title="Ream posted prices",
    credit="Ream",
    feed=Feed(
        publisher="ream",
        url=REAM_URL,
        fetch=fetch_ream,
        brings="days",
        cadence=Cadence(cron="4 17 * * 1-5", reason="Posted prices are taken at about 17:00."),
        good_for=timedelta(minutes=30),
        look_back=timedelta(days=62),
    ),
    parse=parse_ream,
    gate=_GATE,
    feeds=partial(is_posted_by, "ream"),
    stale_after=timedelta(days=45),
    formats="HTML",
    unverified="The layout and units",
)
