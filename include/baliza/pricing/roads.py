"""The road routes in force: the catalog's, and the desk's own, which replace them."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.catalog.entries import Nearest
from baliza.messages import message, term
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import APPROXIMATE, Figure
from baliza.records.fact import ALWAYS
from baliza.records.submissions import Route

GROUPS = ("fuels", "biodiesel")
CITY = "biodiesel.city"
_DISTANCE = term("distance")
_ESTIMATED = message("formula-catalog-estimate", "catalog estimate")


class Road(NamedTuple):
    distance: Figure
    region: str


class RoadNetwork:
    """Roads by 'group.origin.destination'."""

    def __init__(self, context: Context, own: list[Route]) -> None:
        self.roads = {
            name: Road(
                Figure(_DISTANCE, route.km, unit="km", day=ALWAYS, flags=APPROXIMATE, formula=_ESTIMATED),
                route.region,
            )
            for name, route in context.catalog.data.road_routes.items()
        }
        for route in own:
            pair = f"{route.origin}.{route.destination}"
            if route.group:
                groups = [route.group]
            else:
                groups = [group for group in GROUPS if f"{group}.{pair}" in self.roads] or ["fuels"]
            for group in groups:
                distance = Figure(_DISTANCE, route.distance_km, unit="km", day=route.day, facts=(route,))
                self.roads[f"{group}.{pair}"] = Road(distance, route.region)

    def nearest(self, origin: str, rule: Nearest) -> list[str]:
        """Returns the rule's places that are closest to the origin by road."""
        distances: list[tuple[Decimal, str]] = [
            (road.distance.value, place)
            for place in rule.among
            if (road := self.roads.get(f"{rule.group}.{origin}.{place}"))
        ]
        return [place for _, place in sorted(distances)[: rule.count]]


def road_network(context: Context, day: date) -> RoadNetwork:
    routes = context.kept(
        Route, lambda: sorted(context.snapshot.table(Route), key=lambda route: (route.day, route.write_id))
    )
    own = [route for route in routes if route.day <= day]
    return context.kept((RoadNetwork, len(own)), lambda: RoadNetwork(context, own))
