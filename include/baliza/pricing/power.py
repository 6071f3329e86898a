"""Spot power prices, and the highest variable cost of each fuel's plants."""

from __future__ import annotations

from collections import defaultdict
from datetime import date, timedelta

from baliza.exact import mean
from baliza.names import listed, slug
from baliza.pricing.calculator import Context, Result
from baliza.pricing.family import Family
from baliza.pricing.figures import PARTIAL, Figure, Missing
from baliza.records.fact import Fact
from baliza.records.line import line_of
from baliza.records.power import PlantCode, PlantCost, PlantFuel, PlantUnits, PowerDay

SUBMARKETS = ("southeast", "south", "northeast", "north")
_SATURDAY = 5


class PowerPrices(Family):
    fields = ("low", "high", "average")
    unit = "BRL/MWh"
    uses = ("pld",)
    method = "lowest, highest and mean hour of the day's own PLD"

    def members(self) -> list[str]:
        return [f"{self.name}.{submarket}" for submarket in SUBMARKETS]

    def compute(self, context: Context, day: date, result: Result) -> None:
        for submarket, series in zip(SUBMARKETS, self.members(), strict=True):
            found = context.snapshot.latest(PowerDay, submarket, day)
            if not found or found[0].day != day:
                last = found[0].day if found else None
                result.lacks(
                    series, Missing("pld", "the day's hourly prices are not loaded", stale_since=last, source="pld")
                )
                continue
            hours = found[0].hours
            values = (("lowest", min(hours)), ("highest", max(hours)), ("mean", mean(hours)))
            for field, (word, value) in zip(self.fields, values, strict=True):
                figure = Figure(
                    series, value, unit=self.unit, day=day, formula=f"{word} of {len(hours)} hours", facts=(found[0],)
                )
                result.add(line_of(series, "", field, self.unit), figure, self.places, "hourly")


class _PlantFuels:
    """Maps a plant's planning code to its fuel: the desk's word, then the dispatch file, then the register."""

    def __init__(self, context: Context) -> None:
        self._labels = context.catalog.data.plant_fuels
        self._units = {units.ceg: units for units in context.snapshot.table(PlantUnits)}
        self._overrides: dict[int, list[PlantFuel]] = defaultdict(list)
        self._codes: dict[int, list[PlantCode]] = defaultdict(list)
        for override in context.snapshot.table(PlantFuel):
            self._overrides[override.plant].append(override)
        for code in context.snapshot.table(PlantCode):
            self._codes[code.plant].append(code)

    def of(self, plant: int, day: date) -> tuple[str, tuple[Fact, ...]]:
        """The fuel, or '' if the files do not settle it, and the facts that say so."""
        overrides = [override for override in self._overrides.get(plant, ()) if override.day <= day]
        if overrides:
            override = max(overrides, key=lambda override: override.day)
            return override.fuel, (override,)
        known = self._codes.get(plant)
        if not known:
            return "", ()
        # A code identifies a plant and is no price, so a later file may serve where no earlier one has the plant.
        month = max((code.day for code in known if code.day <= day), default=min(code.day for code in known))
        codes = [code for code in known if code.day == month]
        units = [self._units[code.ceg] for code in codes if not code.fuel and code.ceg in self._units]
        labels = [code.fuel for code in codes if code.fuel] or [fuel for plant in units for fuel in plant.fuels]
        fuels = {self._labels.get(slug(label), "") for label in labels} - {"ignored"}
        return (fuels.pop() if len(fuels) == 1 else ""), (*codes, *units)


class HighestCost(Family):
    unit = "BRL/MWh"
    uses = ("cvu", "dispatch", "capacity", "plant-fuels")
    method = "the highest CVU among the fuel's plants in the operating week; a zero is no price"
    _FUELS = ("gas", "fuel-oil")

    def members(self) -> list[str]:
        return [f"{self.name}.{fuel}" for fuel in self._FUELS]

    def compute(self, context: Context, day: date, result: Result) -> None:
        week = day - timedelta(days=(day.weekday() - _SATURDAY) % 7)
        costs = context.snapshot.latest(PlantCost, "", day)
        if not costs or costs[0].day != week:
            last = costs[0].day if costs else None
            raise Missing("cvu", "the operating week is not loaded", stale_since=last, source="cvu")
        fuels = context.kept(_PlantFuels, lambda: _PlantFuels(context))
        ranked = sorted((cost for cost in costs if cost.value > 0), key=lambda cost: (-cost.value, cost.plant))
        for fuel, series in zip(self._FUELS, self.members(), strict=True):
            unmapped: list[PlantCost] = []
            for cost in ranked:
                burns, facts = fuels.of(cost.plant, day)
                if burns == fuel:
                    above = [other for other in unmapped if other.value > cost.value]
                    self._warn(context, series, above)
                    formula = f"CVU of {cost.name} (plant {cost.plant}), the highest of the week from {week}"
                    flags = PARTIAL if above else 0
                    figure = Figure(
                        series, cost.value, unit=self.unit, day=day, flags=flags, formula=formula, facts=(cost, *facts)
                    )
                    result.add(line_of(series, "", "value", self.unit), figure, self.places, "highest-cvu")
                    break
                if not burns:
                    unmapped.append(cost)
            else:
                result.lacks(series, Missing("plant fuels", f"no plant with a cost is mapped to {fuel}"))

    @staticmethod
    def _warn(context: Context, series: str, unmapped: list[PlantCost]) -> None:
        if unmapped:
            plants = listed((f"{cost.name} (plant {cost.plant}, {cost.value})" for cost in unmapped), 12)
            key = f"{series}|{sorted(cost.plant for cost in unmapped)}"
            context.warn(
                key,
                f"{series} may be too low in the week from {unmapped[0].day}: dearer plants have no known fuel:"
                f" {plants}. Load ONS's dispatch file and capacity register, or a `plant-fuels` table.",
            )
