"""The desk's road freight reports and routes."""

from difflib import get_close_matches

from baliza.catalog.model import Catalog
from baliza.intake.deals import local_time, received_time
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.intake.vocabulary import ID, RECEIVED_AT, SOURCE, START, named
from baliza.names import slug
from baliza.records.fact import ALWAYS
from baliza.records.submissions import FreightSubmission, Route

_GROUPS = choices(
    fuels="ethanol, etanol, hydrous, hidratado, anhydrous, anidro, diesel, gasoline, gasolina, combustíveis",
    biodiesel="",
)
_REGIONS = choices(center_south="centro-sul, centre-south", northeast="nordeste")
_ORIGIN = Column("origin", "text", "origem", "value")
_DESTINATION = Column("destination", "text", "destino", "value")
_DISTANCE = Column("distance_km", "number", "distância km, distância, distance, km", plausible=between(5, 5000))


def freight_columns(catalog: Catalog) -> list[Column]:
    return [
        ID,
        Column("product", "text", "produto", "value", choices=_GROUPS),
        _ORIGIN,
        _DESTINATION,
        Column(
            "reported_at",
            "moment",
            "reportado em, informado em, data do relato, date, data",
            "value",
            help="date and time, in Brasília",
        ),
        RECEIVED_AT,
        Column("loading_date", "date", "data de carregamento, data carregamento, carregamento", "value"),
        Column(
            "rate",
            "number",
            "tarifa, frete, taxa, price, preço, valor",
            "value",
            catalog.bounds("freight.road.rate", "BRL/m3"),
            help="BRL/m3",
        ),
        Column("volume", "number", "quantidade", "value", between(10, 100_000), help="m3"),
        SOURCE,
        _DISTANCE._replace(help="for a local biodiesel haul that is on no route"),
    ]


def parse_freight(upload: Upload) -> list[FreightSubmission]:
    geography, zone = upload.catalog.geography, upload.catalog.data.hours["brasilia"].zone

    def place_of(name: str, row: Row) -> str:
        if slug(name) in upload.desk_places or (row["distance_km"] and not geography.find(name)):
            return named(name, "the place")
        return geography.place(name)

    def build(row: Row) -> FreightSubmission:
        if row["volume"] <= 0 or (row["distance_km"] is not None and row["distance_km"] <= 0):
            raise ValueError("volume and distance must be above zero")
        at = local_time(row["reported_at"], zone, "reported_at")
        return FreightSubmission(
            day=at.date(),
            at=at,
            received_at=received_time(row, at, zone),
            origin=place_of(row["origin"], row),
            destination=place_of(row["destination"], row),
            price=row["rate"],
            **{name: row[name] for name in ("row", "id", "product", "loading_date", "volume", "source", "distance_km")},
        )

    return read_table(upload.content, freight_columns(upload.catalog), build)


def route_columns(catalog: Catalog) -> list[Column]:
    return [
        _ORIGIN,
        _DESTINATION,
        _DISTANCE._replace(need="value"),
        Column("region", "text", "região", "value", help="routes of one region share a rate per km"),
        Column(
            "product",
            "text",
            "produto, group, grupo",
            choices=_GROUPS,
            help="every group that has the route, unless given",
        ),
        START,
    ]


def parse_routes(upload: Upload) -> list[Route]:
    geography = upload.catalog.geography

    def place_of(name: str) -> str:
        # A near miss is a typo, which would leave the approximate distance in force.
        if get_close_matches(slug(name), geography.places, cutoff=0.88) or geography.find(name):
            return geography.place(name)
        return named(name, "the place")

    def build(row: Row) -> Route:
        if not 0 < row["distance_km"] <= 6000:
            raise ValueError("distance_km must be above 0 and at most 6,000")
        return Route(
            day=row["start"] or ALWAYS,
            row=row["row"],
            origin=place_of(row["origin"]),
            destination=place_of(row["destination"]),
            distance_km=row["distance_km"],
            region=_REGIONS.get(slug(row["region"]), slug(row["region"])),
            group=row["product"] or "",
        )

    return read_table(upload.content, route_columns(upload.catalog), build)
