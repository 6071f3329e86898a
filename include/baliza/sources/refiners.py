"""Posted prices of Acelen and Ream: one web page for each product and month."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from baliza.calendars.days import add_months
from baliza.catalog.model import Catalog
from baliza.errors import FetchError, FileError
from baliza.intake.reader import Column, Row, Upload, between, read_rows
from baliza.names import slug
from baliza.records.posted import PostedPrice
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.refiner_pages import read_page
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
    months = 0
    has_tables = False
    while month <= last:
        for code, product in products.items():
            address = path.format(code=code, year=month.year, month=month.month)
            download = client.need(f"{refiner}_{product}_{month:%Y-%m}.html", address, web_page=True)
            if b"<td" in download.content.lower():  # a month may have no table
                has_tables = True
                yield download
        month = add_months(month, 1)
        months += 1
    if months > _MOST_EMPTY_MONTHS and not has_tables:
        raise FetchError(f"{client.base}: none of the pages of {months} months has a price table")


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


def parse_acelen(upload: Upload) -> list[PostedPrice | BadRow]:
    page = read_page(upload, ACELEN_PRODUCTS)
    if slug(page.unit) not in ("", "r-m3"):
        raise FileError(f"the page's prices are in {page.unit}, not R$/m³")
    return with_good_rows(read_grid(upload, "acelen", page.product, page.rows))


def parse_ream(upload: Upload) -> list[PostedPrice | BadRow]:
    page = read_page(upload, REAM_PRODUCTS)
    if slug(page.unit) not in ("", "r-m3", "r-l", "r-litro"):
        raise FileError(f"the page's prices are in {page.unit}, not by the litre or the cubic metre")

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

    def stop(row: Row, cause: str) -> list[PostedPrice | BadRow] | None:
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
    gate=POSTED_GATE,
    fold=with_editions,
    is_posted=True,
    serves_for=timedelta(days=7),
    feeds=partial(is_posted_by, "ream"),
    stale_after=timedelta(days=45),
    formats="HTML",
    unverified="The layout and units",
)
