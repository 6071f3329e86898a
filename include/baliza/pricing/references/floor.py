"""ANTT's minimum road freight, on each of the desk's routes."""

from collections.abc import Iterable
from datetime import date

from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.messages import Text, joined, message
from baliza.pricing.formulas.operands import OperandReader
from baliza.pricing.model.calculator import Context, Result, Shape
from baliza.pricing.model.figures import Figure, derived
from baliza.pricing.model.missing import Missing
from baliza.pricing.references.series import OnReferences
from baliza.pricing.roads import GROUPS, road_network
from baliza.records.line import line_of

_SOURCE = "antt"
_UNIT = "BRL/m3"
_PER_KM = "antt.floor.per-km"
_FLOOR = message("figure-antt-floor", "ANTT's floor")
_TERMS = (_PER_KM, "antt.floor.per-trip", "antt.floor.load")


def floor_over(context: Context, distance: Figure, day: date) -> Figure:
    """Returns the unrounded floor of one loaded trip. Raises Missing before ANTT's first table, or if ANTT is off."""
    catalog = context.catalog
    if _PER_KM not in catalog.data.constants or not catalog.source(_SOURCE).enabled:
        raise Missing("no-price", _SOURCE, message("floor-switched-off", "it is switched off in the catalog"))
    per_km, per_trip, load = (context.shared(OperandReader).rate(name, day) for name in _TERMS)
    return derived(
        _FLOOR,
        (distance.value * per_km.value + per_trip.value) / load.value,
        unit=_UNIT,
        day=day,
        formula="({0} * {1} + {2}) / {3}",
        terms=[distance, per_km, per_trip, load],
    )


def _freight_floor(context: Context, origin: str, destination: str, day: date) -> Figure:
    """Returns a route's unrounded floor. If both groups have the route, the distance for fuels is used."""
    roads = road_network(context, day).roads
    for group in GROUPS:
        if road := roads.get(f"{group}.{origin}.{destination}"):
            return floor_over(context, road.distance, day)
    no_route = message("no-route-between", "no route runs from {start} to {end}", start=origin, end=destination)
    raise Missing("not-supplied", "routes", no_route, source="routes")


def _pairs(routes: Iterable[str]) -> list[str]:
    """Lists the 'origin.destination' of each route that has both."""
    pairs = (route.split(".", 1)[1] for route in routes)
    return list(dict.fromkeys(pair for pair in pairs if "." in pair))


class FreightFloor(OnReferences):
    family = True
    method = message(
        "method-freight-floor",
        "(distance * ANTT's rate per km + its rate per trip) / the load; dangerous liquid bulk, 7 axles, one way",
    )

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry.title, entry, catalog, [Shape("value", _UNIT)], source=_SOURCE)
        self._places = catalog.decimals_of(_UNIT, entry.decimals)
        self.inputs.add("routes")

    def members(self) -> list[str]:
        return [f"{self.name}.{pair}" for pair in _pairs(self.catalog.data.road_routes)]

    def member_title(self, suffix: str) -> Text:
        return joined(map(self.catalog.geography.title_of, suffix.split(".")), " - ")

    def compute(self, context: Context, day: date, result: Result) -> None:
        if not self.is_switched_on:
            return
        for pair in _pairs(road_network(context, day).roads):
            origin, destination = pair.split(".")
            floor = _freight_floor(context, origin, destination, day)
            result.add(line_of(f"{self.name}.{pair}", "", "value", _UNIT), floor, self._places, "reference")
