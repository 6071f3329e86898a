"""Refiners' posted prices."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import rounded
from baliza.names import slug
from baliza.pricing.calculator import Context, Result, Shape
from baliza.pricing.family import Family
from baliza.pricing.figures import Figure, Missing
from baliza.records.line import line_of
from baliza.records.posted import PostedPrice

NET = ".net"
_POSTED_PLACES = 4


def _columns(context: Context, location: str, day: date) -> dict[str, PostedPrice]:
    """The cell that sets the list price, and each subsidised price, in the location's latest column."""
    cells = context.snapshot.latest(PostedPrice, location, day)
    refiner = location.split(".")[1]
    if not cells:
        raise Missing(location, "no posted price is loaded", source=refiner)
    dated = cells[0].day
    chosen = context.kept((location, dated), lambda: _first_modality(cells, context.catalog.data.modalities))
    if chosen and not context.is_fresh(dated, day, "posted"):
        table = location.rpartition(".")[0]
        raise Missing(table, f"the last table, of {dated}, is past its age limit", stale_since=dated, source=refiner)
    return chosen


def _first_modality(cells: Sequence[PostedPrice], order: Sequence[str]) -> dict[str, PostedPrice]:
    """For each subsidy, the filled cell whose modality comes first in the order."""
    filled = [cell for cell in cells if cell.value is not None and cell.modality in order]
    return {cell.subsidy: cell for cell in sorted(filled, key=lambda cell: order.index(cell.modality), reverse=True)}


def _in_unit(cell: PostedPrice, name: str, *, unit: str, day: date, places: int) -> Figure:
    assert cell.value is not None
    if unit == "BRL/m3":
        return Figure(
            name, cell.value, unit=unit, day=day, formula=f"posted {cell.modality} on {cell.day}", facts=(cell,)
        )
    formula = f"{cell.value} BRL/m3 / 1000, posted {cell.modality} on {cell.day}"
    return Figure(name, rounded(cell.value / 1000, places), unit=unit, day=day, formula=formula, facts=(cell,))


def posted_figure(context: Context, location: str, unit: str, day: date) -> Figure:
    """A location's list price, with the digits it is published with."""
    cell = _columns(context, location, day).get("")
    if cell is None:
        raise Missing(location, "the refiner has withdrawn this price")
    return _in_unit(cell, location, unit=unit, day=day, places=context.catalog.decimals_of(unit))


class PostedPrices(Family):
    unit = "BRL/l"
    uses = ("petrobras", "acelen", "ream")
    method = "the refiner's price for the first modality that the location has; fuel oil also in BRL/m3, as posted"

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.shapes += (Shape("value", "BRL/m3"),)
        self._names = {slug(place): place for places in catalog.data.posted_locations.values() for place in places}

    def members(self) -> list[str]:
        tables = self.catalog.data.posted_locations
        return [f"{self.name}.{table}.{slug(place)}" for table, places in tables.items() for place in places]

    def shapes_of(self, series: str) -> tuple[Shape, ...]:
        return self.shapes if ".fuel-oil" in series else self.shapes[:1]

    def member_title(self, suffix: str) -> str:
        refiner, product, place, *subsidy = suffix.split(".")
        words = (
            refiner.title(),
            product.replace("-", " ").title(),
            self._names.get(place) or super().member_title(place),
        )
        return " ".join(words) + "".join(f" ({label})" for label in subsidy)

    def compute(self, context: Context, day: date, result: Result) -> None:
        locations = context.snapshot.topics(PostedPrice)
        if not locations:
            raise Missing("posted prices", "no table is loaded")
        for location in locations:
            try:
                columns = _columns(context, location, day)
            except Missing as missing:
                if missing.stale_since:
                    result.lacks(location, missing)
                continue
            for subsidy, cell in columns.items():
                series = f"{location}.{subsidy}" if subsidy else location
                figure = _in_unit(cell, series, unit=self.unit, day=day, places=self.places)
                result.add(line_of(series, "", "value", self.unit), figure, self.places, "posted")
                if cell.product.startswith("fuel-oil"):
                    figure = _in_unit(cell, series, unit="BRL/m3", day=day, places=_POSTED_PLACES)
                    result.add(line_of(series, "", "value", "BRL/m3"), figure, _POSTED_PLACES, "posted")
