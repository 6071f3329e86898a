"""Tenders in the Latin markets."""

from baliza.catalog.model import Catalog
from baliza.desk_tables.latin_lists import DETAILS, LISTED_ON, PRODUCT, read_listings
from baliza.intake.common_columns import ID
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column, Upload
from baliza.records.submissions import Listing


def tender_columns(catalog: Catalog) -> list[Column]:
    return [
        ID,
        LISTED_ON,
        PRODUCT,
        Column("company", "text", aliases="empresa, issuer", need="value"),
        Column("side", "text", aliases="lado, type, tipo", help="buy or sell"),
        Column("status", "text", aliases="situação", help="issued or awarded"),
        *DETAILS,
        Column("closes", "date", aliases="encerra, closing date", help="it is listed every week until then"),
    ]


def parse_tenders(upload: Upload) -> list[Listing]:
    return read_listings(upload, "tenders", tender_columns(upload.catalog))


TENDERS = DeskTable(
    name="tenders",
    title="Latin American tenders",
    parse=parse_tenders,
    columns=tender_columns,
)
