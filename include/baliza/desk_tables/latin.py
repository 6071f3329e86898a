"""The Latin markets' lists of reported deals and tenders. Both are published as entered."""

from typing import Literal

from baliza.catalog.model import Catalog
from baliza.intake.common_columns import ID
from baliza.intake.declaration import DeskTable
from baliza.intake.layout import row_kinds
from baliza.intake.parse import numbers
from baliza.intake.parse.qualifiers import Qualifiers
from baliza.intake.qualifier_columns import bare_measure
from baliza.intake.reader import Column, Row, Upload, read_desk_table
from baliza.messages import marked
from baliza.records.submissions import Listing

_LISTED_ON = Column("date", "date", aliases="data", need="value", role="day")
_PRODUCT = Column("product", "text", aliases="produto, crude", need="value")
_DETAILS = [
    Column("volume", "text", aliases="quantidade", help=marked("with its unit"), role="volume"),
    Column("price", "text", aliases="preço", help=marked("as reported, such as WTI -3.50"), role="price"),
    Column("destination", "text", aliases="destino"),
    Column("timing", "text", aliases="prazo, delivery, entrega"),
]


def _with_unit(row: Row, name: str, unit_columns: tuple[str, ...], noted: Qualifiers) -> str:
    """A cell's text, followed by any unit that its header, another column or a note gives."""
    text = row[name] or ""
    labels = [label for key in (f"{name}:unit", *unit_columns) if (label := row.get(key))]
    if not labels and row_kinds.is_number(text) and not numbers.spelling_of(text).qualifiers.currency:
        labels = [str(noted)]
    return " ".join([text, *(label for label in labels if label not in text)]) if text else ""


def _read_listings(
    upload: Upload, list_name: Literal["tenders", "latin-deals"], columns: list[Column]
) -> list[Listing]:
    """Reads a list of deals or tenders. Every cell but the id and the date is kept as text."""
    as_text = [column.name for column in columns if column not in (ID, _LISTED_ON)]

    def build(row: Row) -> Listing:
        cells = {name: str(row[name] or "") for name in as_text}
        of_volume = ("volume_unit", "unit") if bare_measure(row) else ("volume_unit",)
        of_price = ("currency", "tax_basis") if bare_measure(row) else ("currency", "unit", "tax_basis")
        cells["volume"] = _with_unit(row, "volume", of_volume, row["noted"].volume)
        cells["price"] = _with_unit(row, "price", of_price, row["noted"].price)
        return Listing(
            day=row["date"], row=row["row"], sheet=row["sheet"], list_name=list_name, id=row["id"], cells=cells
        )

    return read_desk_table(upload, list_name, columns, build)


def latin_deal_columns(catalog: Catalog) -> list[Column]:
    return [
        ID,
        _LISTED_ON,
        _PRODUCT,
        Column("buyer", "text", aliases="comprador", need="header"),
        Column("seller", "text", aliases="vendedor", need="header"),
        *_DETAILS,
    ]


def parse_latin_deals(upload: Upload) -> list[Listing]:
    return _read_listings(upload, "latin-deals", latin_deal_columns(upload.catalog))


LATIN_DEALS = DeskTable(
    name="latin-deals",
    title=marked("Latin American reported deals"),
    parse=parse_latin_deals,
    columns=latin_deal_columns,
)


def tender_columns(catalog: Catalog) -> list[Column]:
    return [
        ID,
        _LISTED_ON,
        _PRODUCT,
        Column("company", "text", aliases="empresa, issuer", need="value"),
        Column("side", "text", aliases="lado, type, tipo", help=marked("buy or sell")),
        Column("status", "text", aliases="situação", help=marked("issued or awarded")),
        *_DETAILS,
        Column("closes", "date", aliases="encerra, closing date", help=marked("it is listed every week until then")),
    ]


def parse_tenders(upload: Upload) -> list[Listing]:
    return _read_listings(upload, "tenders", tender_columns(upload.catalog))


TENDERS = DeskTable(
    name="tenders",
    title=marked("Latin American tenders"),
    parse=parse_tenders,
    columns=tender_columns,
)
