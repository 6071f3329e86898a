"""The Latin markets lists of tenders and reported deals. They are published as entered."""

from typing import Literal

from baliza.catalog.model import Catalog
from baliza.intake.reader import Column, Row, Upload, read_table
from baliza.intake.vocabulary import ID
from baliza.records.submissions import Listing

_COMMON = [ID, Column("date", "date", "data", "value"), Column("product", "text", "produto, crude", "value")]
_DETAILS = [
    Column("volume", "text", "quantidade", help="with its unit"),
    Column("price", "text", "preço", help="as reported, such as WTI -3.50"),
    Column("destination", "text", "destino"),
    Column("timing", "text", "prazo, delivery, entrega"),
]


def tender_columns(catalog: Catalog) -> list[Column]:
    return [
        *_COMMON,
        Column("company", "text", "empresa, issuer", "value"),
        Column("side", "text", "lado, type, tipo", help="buy or sell"),
        Column("status", "text", "situação", help="issued or awarded"),
        *_DETAILS,
        Column("closes", "date", "encerra, closing date", help="it is listed every week until then"),
    ]


def latin_deal_columns(catalog: Catalog) -> list[Column]:
    return [
        *_COMMON,
        Column("buyer", "text", "comprador", "header"),
        Column("seller", "text", "vendedor", "header"),
        *_DETAILS,
    ]


def _parse(upload: Upload, list_name: Literal["tenders", "latin-deals"], columns: list[Column]) -> list[Listing]:
    def build(row: Row) -> Listing:
        cells = {column.name: str(row[column.name] or "") for column in columns[2:]}
        return Listing(day=row["date"], row=row["row"], list_name=list_name, id=row["id"], cells=cells)

    return read_table(upload.content, columns, build)


def parse_tenders(upload: Upload) -> list[Listing]:
    return _parse(upload, "tenders", tender_columns(upload.catalog))


def parse_latin_deals(upload: Upload) -> list[Listing]:
    return _parse(upload, "latin-deals", latin_deal_columns(upload.catalog))
