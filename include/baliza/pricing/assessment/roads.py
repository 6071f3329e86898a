"""The road routes in force: the catalog's, under the desk's own."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from baliza.catalog.entries import Nearest
from baliza.pricing.figures import APPROXIMATE, Figure
from baliza.records.fact import ALWAYS
from baliza.records.submissions import Route

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation

GROUPS = ("fuels", "biodiesel")
CITY = "biodiesel.city"


class Road(NamedTuple):
    distance: Figure
    region: str


class RoadNetwork:
    """Roads by 'group.origin.destination'."""

    def __init__(self, evaluation: Evaluation, own: list[Route]) -> None:
        self.roads = {
            name: Road(Figure("distance", route.km, "km", ALWAYS, APPROXIMATE, "catalog estimate"), route.region)
            for name, route in evaluation.catalog.data.road_routes.items()
        }
        for route in own:
            pair = f"{route.origin}.{route.destination}"
            groups = [route.group] if route.group else [g for g in GROUPS if f"{g}.{pair}" in self.roads] or ["fuels"]
            for group in groups:
                distance = Figure("distance", route.distance_km, "km", route.day, facts=(route,))
                self.roads[f"{group}.{pair}"] = Road(distance, route.region)

    def nearest(self, origin: str, rule: Nearest) -> list[str]:
        distances: list[tuple[Decimal, str]] = [
            (road.distance.value, place)
            for place in rule.among
            if (road := self.roads.get(f"{rule.group}.{origin}.{place}"))
        ]
        return [place for _, place in sorted(distances)[: rule.count]]


def road_network(evaluation: Evaluation, day: date) -> RoadNetwork:
    routes = evaluation.kept(
        Route, lambda: sorted(evaluation.snapshot.table(Route), key=lambda route: (route.day, route.write_id))
    )
    own = [route for route in routes if route.day <= day]
    return evaluation.kept((RoadNetwork, len(own)), lambda: RoadNetwork(evaluation, own))
