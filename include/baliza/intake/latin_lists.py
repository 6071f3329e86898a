"""What the Latin markets' lists of tenders and reported deals share. They are published as entered."""

from typing import Literal

from baliza.intake.reader import Column, Row, Upload, read_table
from baliza.intake.vocabulary import ID
from baliza.records.submissions import Listing

LISTED_ON = Column("date", "date", aliases="data", need="value")
PRODUCT = Column("product", "text", aliases="produto, crude", need="value")
DETAILS = [
    Column("volume", "text", aliases="quantidade", help="with its unit"),
    Column("price", "text", aliases="preço", help="as reported, such as WTI -3.50"),
    Column("destination", "text", aliases="destino"),
    Column("timing", "text", aliases="prazo, delivery, entrega"),
]


def read_listings(upload: Upload, list_name: Literal["tenders", "latin-deals"], columns: list[Column]) -> list[Listing]:
    """Every cell but the id and the date is kept as text."""
    as_text = [column.name for column in columns if column not in (ID, LISTED_ON)]

    def build(row: Row) -> Listing:
        cells = {name: str(row[name] or "") for name in as_text}
        return Listing(day=row["date"], row=row["row"], list_name=list_name, id=row["id"], cells=cells)

    return read_table(upload.content, columns, build)
