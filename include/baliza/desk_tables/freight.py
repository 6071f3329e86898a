"""Road freight rates reported to the desk."""

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import (
    DESTINATION,
    DISTANCE,
    FREIGHT_GROUPS,
    ID,
    ORIGIN,
    RECEIVED_AT,
    SOURCE,
    TIME,
    local_time,
    named,
    received_time,
)
from baliza.intake.declaration import HISTORY_REACH, DeskTable
from baliza.intake.parse.qualifiers import NO_QUALIFIERS
from baliza.intake.qualifier_columns import STATUS, status_of
from baliza.intake.reader import Column, Row, Upload, between, read_desk_table
from baliza.messages import marked, message
from baliza.names import slug
from baliza.records.submissions import FreightSubmission


def freight_columns(catalog: Catalog) -> list[Column]:
    # A rate by the tonne needs the load's density, which a group of products does not have.
    products = {
        slug(alias): product for name, product in catalog.data.products.items() for alias in (name, *product.aliases)
    }

    def rate_unit(row: Row) -> TargetUnit:
        return TargetUnit("BRL/m3", products.get(slug(str(row["product:as-written"]))), table_takes=("tax_basis",))

    def volume_unit(row: Row) -> TargetUnit:
        return TargetUnit("m3", rate_unit(row).product)

    return [
        ID,
        Column("product", "text", aliases="produto", need="value", choices=FREIGHT_GROUPS, role="topic"),
        ORIGIN,
        DESTINATION,
        Column(
            "reported_at",
            "moment",
            aliases="reportado em, informado em, data do relato, date, data",
            need="value",
            help=marked("date and time, in Brasília unless a zone is stated"),
            role="day",
        ),
        TIME,
        RECEIVED_AT,
        Column("loading_date", "date", aliases="data de carregamento, data carregamento, carregamento", need="value"),
        Column(
            "rate",
            "number",
            aliases="tarifa, frete, taxa, price, preço, valor",
            need="value",
            plausible=catalog.bounds("freight.road.rate", "BRL/m3"),
            help=marked("BRL/m3, unless stated"),
            unit=rate_unit,
            role="price",
        ),
        Column(
            "volume",
            "number",
            aliases="quantidade",
            need="value",
            plausible=between(10, 100_000),
            help=marked("m3, unless stated"),
            unit=volume_unit,
            role="volume",
        ),
        STATUS,
        SOURCE,
        DISTANCE._replace(help=marked("for a local biodiesel haul that is on no route")),
    ]


def parse_freight(upload: Upload) -> list[FreightSubmission]:
    geography = upload.catalog.geography
    zone = upload.catalog.data.hours["brasilia"].zone

    def place_of(row: Row, column: str) -> str:
        name = row[column]
        if slug(name) in upload.desk_places or (row["distance_km"] and not geography.locate(name)):
            return named(row, column)
        return geography.location(name)

    def build(row: Row) -> FreightSubmission:
        if row["volume"] <= 0 or (row["distance_km"] is not None and row["distance_km"] <= 0):
            raise BadValueError(message("freight-amounts-not-positive", "volume and distance must be above zero"))
        at = local_time(row, "reported_at", zone)
        return FreightSubmission(
            day=at.date(),
            at=at,
            received_at=received_time(row, at, zone),
            origin=place_of(row, "origin"),
            destination=place_of(row, "destination"),
            price=row["rate"],
            row=row["row"],
            sheet=row["sheet"],
            id=row["id"],
            product=row["product"],
            loading_date=row["loading_date"],
            volume=row["volume"],
            source=row["source"],
            status=status_of(row),
            tax_basis=row.get("rate:stated", NO_QUALIFIERS).tax_basis,
            distance_km=row["distance_km"],
        )

    return read_desk_table(upload, "freight", freight_columns(upload.catalog), build)


FREIGHT = DeskTable(
    name="freight",
    title=marked("Road freight reports"),
    parse=parse_freight,
    columns=freight_columns,
    reach=HISTORY_REACH,
    for_assessments=True,
    names_route_places=True,
)
