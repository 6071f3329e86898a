"""The desk's road distances."""

from functools import cache

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.common_columns import DESTINATION, DISTANCE, FREIGHT_GROUPS, ORIGIN, START, named
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column, Row, Upload, choices, read_desk_table
from baliza.messages import column_name, marked, message
from baliza.names import nearest, slug
from baliza.records.fact import ALWAYS
from baliza.records.submissions import Route

_REGIONS = choices(center_south="centro-sul, centre-south, centro-sur", northeast="nordeste, noreste")


def route_columns(catalog: Catalog) -> list[Column]:
    return [
        ORIGIN,
        DESTINATION,
        DISTANCE._replace(need="value"),
        Column(
            "region", "text", aliases="região", need="value", help=marked("routes of one region share a rate per km")
        ),
        Column(
            "product",
            "text",
            aliases="produto, group, grupo",
            choices=FREIGHT_GROUPS,
            help=marked("every group that has the route, unless given"),
        ),
        START,
    ]


def parse_routes(upload: Upload) -> list[Route]:
    geography = upload.catalog.geography

    @cache
    def is_near_a_place(name: str) -> bool:
        return bool(geography.find(name) or nearest(name, geography.places, cutoff=0.88))

    def place_of(row: Row, column: str) -> str:
        # A near miss is a typo, which would leave the approximate distance in force.
        if is_near_a_place(row[column]):
            return geography.place(row[column])
        return named(row, column)

    def build(row: Row) -> Route:
        if not 0 < row["distance_km"] <= 6000:
            raise BadValueError(
                message(
                    "route-distance-out-of-range",
                    "{column} must be above 0 and at most 6,000",
                    column=column_name("distance_km"),
                )
            )
        return Route(
            day=row["start"] or ALWAYS,
            row=row["row"],
            sheet=row["sheet"],
            origin=place_of(row, "origin"),
            destination=place_of(row, "destination"),
            distance_km=row["distance_km"],
            region=_REGIONS.get(slug(row["region"]), slug(row["region"])),
            group=row["product"] or "",
        )

    return read_desk_table(upload, "routes", route_columns(upload.catalog), build)


ROUTES = DeskTable(
    name="routes",
    title=marked("Road distances"),
    parse=parse_routes,
    columns=route_columns,
    for_assessments=True,
    feeds_every_assessment=True,
)
