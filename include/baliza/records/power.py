"""Power prices, and what plants cost and burn."""

from datetime import date
from decimal import Decimal

from baliza.records.fact import Fact


class PowerHour(Fact):
    sort = "power-hour"
    submarket: str
    hour: int
    value: Decimal

    @property
    def key(self) -> str:
        return f"{self.submarket}|{self.day}|{self.hour}"


class PowerDay(Fact):
    sort = "power-day"
    submarket: str
    hours: tuple[Decimal, ...]

    @property
    def topic(self) -> str:
        return self.submarket


class PlantCost(Fact):
    """A plant's CVU for the operating week that starts on `day`."""

    sort = "plant-cost"
    plant: int
    name: str
    value: Decimal

    @property
    def key(self) -> str:
        return f"{self.plant}|{self.day}"


class PlantCode(Fact):
    """What ONS's dispatch file for the month of `day` says of a plant."""

    sort = "plant-code"
    plant: int
    ceg: str
    fuel: str = ""

    @property
    def key(self) -> str:
        return f"{self.plant}|{self.ceg}|{self.fuel}|{self.day}"


class PlantUnits(Fact):
    """The fuels of a plant's units in the capacity register."""

    sort = "plant-units"
    ceg: str
    fuels: tuple[str, ...]

    @property
    def key(self) -> str:
        return self.ceg


class PlantUnit(Fact):
    """A generating unit in the capacity register, in service from `day`."""

    sort = "plant-unit"
    ceg: str
    unit: str
    fuel: str
    closed: date | None = None

    @property
    def key(self) -> str:
        return f"{self.ceg}|{self.unit}|{self.fuel}|{self.day}"


class PlantFuel(Fact):
    """What a plant burns, as the desk states it."""

    sort = "plant-fuel"
    plant: int
    fuel: str
    auction: bool = True  # whether it has an auction contract

    @property
    def key(self) -> str:
        return f"{self.plant}|{self.day}"
