"""Deals reported in the Latin markets."""

from baliza.catalog.model import Catalog
from baliza.desk_tables.latin_lists import DETAILS, LISTED_ON, PRODUCT, read_listings
from baliza.intake.common_columns import ID
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column, Upload
from baliza.records.submissions import Listing


def latin_deal_columns(catalog: Catalog) -> list[Column]:
    return [
        ID,
        LISTED_ON,
        PRODUCT,
        Column("buyer", "text", aliases="comprador", need="header"),
        Column("seller", "text", aliases="vendedor", need="header"),
        *DETAILS,
    ]


def parse_latin_deals(upload: Upload) -> list[Listing]:
    return read_listings(upload, "latin-deals", latin_deal_columns(upload.catalog))


LATIN_DEALS = DeskTable(
    name="latin-deals",
    title="Latin American reported deals",
    parse=parse_latin_deals,
    columns=latin_deal_columns,
)
