"""Spot power prices, what each thermal plant burns, and the highest variable cost for each fuel."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from baliza.exact import mean
from baliza.messages import Reason, Text, counted_message, listed, marked, message, series_name, term
from baliza.names import slug
from baliza.pricing.model.calculator import Context, Family, Result
from baliza.pricing.model.figures import APPROXIMATE, DUAL_FUEL, PARTIAL, Figure, doubt
from baliza.pricing.model.missing import Missing, input_lacking
from baliza.pricing.model.snapshot import stopped_days
from baliza.records.fact import ALWAYS, Fact
from baliza.records.line import line_of
from baliza.records.power import PlantCode, PlantCost, PlantFuel, PlantUnit, PlantUnits, PowerDay

_SEVERAL_FUELS = "multi-combustivel"  # the start of ONS's label for a unit that burns several fuels
UNKNOWN_FUEL = ""
SUBMARKETS = ("southeast", "south", "northeast", "north")
_TITLES = {
    "southeast": term(marked("Southeast")),
    "south": term(marked("South")),
    "northeast": term(marked("Northeast")),
    "north": term(marked("North")),
    "gas": term(marked("Gas")),
    "fuel-oil": term(marked("Fuel Oil")),
}
_SATURDAY = 5
_HIGHEST_CVU = Reason("formula-highest-cvu", "CVU of {name} (plant {plant}), the highest of the week from {week}")
_DEARER_PLANTS = message("note-dearer-plants", "Dearer plants have no known fuel, so this may be too low.")
_COSTS_IN_QUARANTINE = message("note-costs-in-quarantine", "Some of this week's costs are in quarantine.")
_TWO_FUELS = message("note-dual-fuel", "The plant has two fuels in service, so the cost may be that of the other.")
_FUEL_FROM_LATER_FILE = message(
    "note-fuel-from-later-file", "The plant's fuel is known only from a later month's dispatch file."
)
_PLANT_AND_COST = Reason("plant-and-cost", "{name} (plant {plant}, {cost})")
_MAY_BE_TOO_LOW = Reason(
    "highest-cvu-may-be-too-low",
    "{series} may be too low in the week from {week}: dearer plants have no known fuel: {plants}. "
    "Load ONS's dispatch file and capacity register, or a `plant-fuels` table.",
)


class PlantBurn(NamedTuple):
    """The fuels that a plant's cost counts for, and the facts that say so. `fuels` is empty if they are not known."""

    fuels: frozenset[str] = frozenset()
    facts: tuple[Fact, ...] = ()
    is_dual: bool = False
    is_from_later_file: bool = False
    has_auction_contract: bool = True


class PlantFuels:
    """Maps a plant's planning code to its fuels."""

    def __init__(self, context: Context) -> None:
        self._catalog = context.catalog
        snapshot = context.snapshot
        self._undated = {units.ceg: units for units in snapshot.table(PlantUnits)}
        self._units: dict[str, list[PlantUnit]] = defaultdict(list)
        self._desk_rows: dict[int, list[PlantFuel]] = defaultdict(list)
        self._codes: dict[int, list[PlantCode]] = defaultdict(list)
        for unit in snapshot.table(PlantUnit):
            self._units[unit.ceg].append(unit)
        for row in snapshot.table(PlantFuel):
            self._desk_rows[row.plant].append(row)
        for code in snapshot.table(PlantCode):
            self._codes[code.plant].append(code)

    def of(self, plant: int, week: date, day: date) -> PlantBurn:
        burn = self._in_service(self._codes_on(plant, day), week, day)
        rows = [row for row in self._desk_rows.get(plant, ()) if row.day <= day]
        if not rows:
            return burn
        row = max(rows, key=lambda row: row.day)
        if row.fuel:
            burn = PlantBurn(frozenset([row.fuel]), (row,), is_dual=burn.is_dual)
        return burn._replace(has_auction_contract=row.auction)

    def _codes_on(self, plant: int, day: date) -> list[PlantCode]:
        known = self._codes.get(plant)
        if not known:
            return []
        # A code only identifies a plant, so a later file may be used if no earlier file has the plant.
        month = max((code.day for code in known if code.day <= day), default=min(code.day for code in known))
        return [code for code in known if code.day == month]

    def _fuels(self, labels: Iterable[str]) -> frozenset[str]:
        fuels = {self._catalog.data.plant_fuels.get(slug(label), UNKNOWN_FUEL) for label in labels}
        return frozenset(fuels - {"ignored"})

    def _registered(self, codes: list[PlantCode], week: date, day: date) -> tuple[list[str], list[Fact]]:
        """Returns the fuel labels of the units in service, and their rows in the register."""
        labels: list[str] = []
        rows: list[Fact] = []
        for ceg in dict.fromkeys(code.ceg for code in codes):
            if ceg in self._units:
                units = [unit for unit in self._units[ceg] if unit.day <= day and week <= (unit.closed or week)]
                labels += [unit.fuel for unit in units]
                rows += units
            elif ceg in self._undated:  # stored before the register's dates were kept
                labels += self._undated[ceg].fuels
                rows.append(self._undated[ceg])
        return labels, rows

    def _last_change(self, codes: list[PlantCode], day: date) -> date:
        """Returns the last day on which one of the plant's units started or closed."""
        units = [unit for code in codes for unit in self._units.get(code.ceg, ())]
        changes = [unit.day for unit in units] + [unit.closed for unit in units if unit.closed]
        return max((change for change in changes if change <= day), default=ALWAYS)

    def _in_service(self, codes: list[PlantCode], week: date, day: date) -> PlantBurn:
        """Returns the fuels of the units in service. The dispatch file narrows them, unless the units changed since."""
        if not codes:
            return PlantBurn()
        registered, rows = self._registered(codes, week, day)
        stated = [code.fuel for code in codes if code.fuel]
        month = codes[0].day
        if self._fuels(registered) and not self._last_change(codes, day) <= month <= day:
            stated = []
        labels = [*registered, *stated]
        return PlantBurn(
            fuels=(self._fuels(stated) or self._fuels(registered)) - {UNKNOWN_FUEL},
            facts=(*codes, *rows),
            is_dual=len(self._fuels(labels)) > 1 or any(slug(label).startswith(_SEVERAL_FUELS) for label in labels),
            is_from_later_file=bool(stated) and month > day,
        )


@cache
def _hourly_formulas(count: int) -> tuple[Text, Text, Text]:
    """Returns the formulas of a day's low, high and average."""
    return (
        counted_message("formula-lowest-hour", "lowest of {count} hour", "lowest of {count} hours", count=count),
        counted_message("formula-highest-hour", "highest of {count} hour", "highest of {count} hours", count=count),
        counted_message("formula-mean-of-hours", "mean of {count} hour", "mean of {count} hours", count=count),
    )


class PowerPrices(Family):
    fields = ("low", "high", "average")
    unit = "BRL/MWh"
    uses = ("pld",)
    method = message("method-power-day", "lowest, highest and mean hour of the day's own PLD")

    def members(self) -> list[str]:
        return [f"{self.name}.{submarket}" for submarket in SUBMARKETS]

    def member_title(self, suffix: str) -> Text:
        return _TITLES.get(suffix, suffix)

    def compute(self, context: Context, day: date, result: Result) -> None:
        if self.catalog.applies("pld-on-trial", day):
            raise Missing("no-price", "pld", message("pld-not-started", "the hourly PLD had not started"))
        for submarket, series in zip(SUBMARKETS, self.members(), strict=True):
            found = context.snapshot.latest(PowerDay, submarket, day)
            if not found or found[0].day != day:
                last = found[0].day if found else None
                detail = message("pld-day-not-loaded", "the day's hourly prices are not loaded")
                result.lacks(series, input_lacking("pld", detail, last=last, source="pld"))
                continue
            hours = found[0].hours
            values = (min(hours), max(hours), mean(hours))
            for field, value, formula in zip(self.fields, values, _hourly_formulas(len(hours)), strict=True):
                figure = Figure(series, value, unit=self.unit, day=day, formula=formula, facts=(found[0],))
                result.add(line_of(series, "", field, self.unit), figure, self.places, "hourly")


class HighestCost(Family):
    unit = "BRL/MWh"
    uses = ("cvu", "dispatch", "capacity", "plant-fuels")
    method = message(
        "method-highest-cvu", "the highest CVU among the fuel's plants in the operating week; a zero is no price"
    )
    _FUELS = (marked("gas"), marked("fuel-oil"))

    def members(self) -> list[str]:
        return [f"{self.name}.{fuel}" for fuel in self._FUELS]

    def member_title(self, suffix: str) -> Text:
        return _TITLES.get(suffix, suffix)

    def compute(self, context: Context, day: date, result: Result) -> None:
        week = day - timedelta(days=(day.weekday() - _SATURDAY) % 7)
        costs = context.snapshot.latest(PlantCost, "", day)
        if not costs or costs[0].day != week:
            last = costs[0].day if costs else None
            detail = message("cvu-week-not-loaded", "the operating week is not loaded")
            raise input_lacking("cvu", detail, last=last, source="cvu")
        plants = context.shared(PlantFuels)
        ranked = sorted((cost for cost in costs if cost.value > 0), key=lambda cost: (-cost.value, cost.plant))
        for fuel, series in zip(self._FUELS, self.members(), strict=True):
            unmapped: list[PlantCost] = []
            for cost in ranked:
                burn = plants.of(cost.plant, week, day)
                if not burn.has_auction_contract:
                    continue
                if fuel in burn.fuels:
                    figure = self._cost(series, cost, burn, day)
                    if above := [other for other in unmapped if other.value > cost.value]:
                        self._warn(context, series, above)
                        doubt(figure, PARTIAL, _DEARER_PLANTS)
                    if week in stopped_days(context.snapshot, "cvu", cost.topic):
                        doubt(figure, PARTIAL, _COSTS_IN_QUARANTINE)
                    result.add(line_of(series, "", "value", self.unit), figure, self.places, "highest-cvu")
                    break
                if not burn.fuels:
                    unmapped.append(cost)
            else:
                detail = message("no-plant-of-fuel", "no plant with a cost is mapped to {fuel}", fuel=term(fuel))
                result.lacks(series, Missing("not-supplied", "plant-fuels", detail, source="plant-fuels"))

    def _cost(self, series: str, cost: PlantCost, burn: PlantBurn, day: date) -> Figure:
        formula = _HIGHEST_CVU(name=cost.name, plant=cost.plant, week=cost.day)
        figure = Figure(series, cost.value, unit=self.unit, day=day, formula=formula, facts=(cost, *burn.facts))
        if burn.is_dual:
            doubt(figure, DUAL_FUEL, _TWO_FUELS)
        if burn.is_from_later_file:
            doubt(figure, APPROXIMATE, _FUEL_FROM_LATER_FILE)
        return figure

    @staticmethod
    def _warn(context: Context, series: str, unmapped: list[PlantCost]) -> None:
        plants = listed((_PLANT_AND_COST(name=cost.name, plant=cost.plant, cost=cost.value) for cost in unmapped), 12)
        key = f"{series}|{sorted(cost.plant for cost in unmapped)}"
        context.warn(key, _MAY_BE_TOO_LOW(series=series_name(series), week=unmapped[0].day, plants=plants))
