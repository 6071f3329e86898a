"""The group that each counterparty belongs to, which shows related parties."""

from baliza.catalog.model import Catalog
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column, Row, Upload, read_desk_table
from baliza.messages import marked
from baliza.names import slug
from baliza.records.submissions import Counterparty


def counterparty_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("name", "text", aliases="nome, counterparty, contraparte, company, empresa", need="value"),
        Column(
            "group",
            "text",
            aliases="grupo, parent, controladora",
            need="value",
            help=marked("parties in one group are related"),
        ),
    ]


def _counterparty(row: Row) -> Counterparty:
    return Counterparty(row=row["row"], sheet=row["sheet"], name=slug(row["name"]), group=slug(row["group"]))


def parse_counterparties(upload: Upload) -> list[Counterparty]:
    return read_desk_table(upload, "counterparties", counterparty_columns(upload.catalog), _counterparty)


COUNTERPARTIES = DeskTable(
    name="counterparties",
    title=marked("Related parties"),
    parse=parse_counterparties,
    columns=counterparty_columns,
    for_assessments=True,
    feeds_every_assessment=True,
)
