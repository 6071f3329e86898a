"""Spot power prices, and the highest variable cost of each fuel's plants."""

from __future__ import annotations

from datetime import date, timedelta

from baliza.exact import mean
from baliza.names import listed
from baliza.pricing.model.calculator import Context, Result
from baliza.pricing.model.doubts import doubt
from baliza.pricing.model.family import Family
from baliza.pricing.model.figures import APPROXIMATE, DUAL_FUEL, PARTIAL, Figure, Missing
from baliza.pricing.model.snapshot import stopped_days
from baliza.pricing.plants import Burning, PlantFuels
from baliza.records.line import line_of
from baliza.records.power import PlantCost, PowerDay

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
        if self.catalog.applies("pld-on-trial", day):
            raise Missing("pld", "the hourly PLD had not started")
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
        plants = context.kept(PlantFuels, lambda: PlantFuels(context))
        ranked = sorted((cost for cost in costs if cost.value > 0), key=lambda cost: (-cost.value, cost.plant))
        for fuel, series in zip(self._FUELS, self.members(), strict=True):
            unmapped: list[PlantCost] = []
            for cost in ranked:
                burning = plants.of(cost.plant, week, day)
                if not burning.has_auction_contract:
                    continue
                if fuel in burning.fuels:
                    figure = self._cost(series, cost, burning, day)
                    if above := [other for other in unmapped if other.value > cost.value]:
                        self._warn(context, series, above)
                        doubt(figure, PARTIAL, "Dearer plants have no known fuel, so this may be too low.")
                    if week in stopped_days(context.snapshot, "cvu", cost.topic):
                        doubt(figure, PARTIAL, "Some of this week's costs are in quarantine.")
                    result.add(line_of(series, "", "value", self.unit), figure, self.places, "highest-cvu")
                    break
                if not burning.fuels:
                    unmapped.append(cost)
            else:
                result.lacks(series, Missing("plant fuels", f"no plant with a cost is mapped to {fuel}"))

    def _cost(self, series: str, cost: PlantCost, burning: Burning, day: date) -> Figure:
        formula = f"CVU of {cost.name} (plant {cost.plant}), the highest of the week from {cost.day}"
        figure = Figure(series, cost.value, unit=self.unit, day=day, formula=formula, facts=(cost, *burning.facts))
        if burning.is_dual:
            doubt(figure, DUAL_FUEL, "The plant has two fuels in service, so the cost may be that of the other.")
        if burning.is_from_later_file:
            doubt(figure, APPROXIMATE, "The plant's fuel is known only from a later month's dispatch file.")
        return figure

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
