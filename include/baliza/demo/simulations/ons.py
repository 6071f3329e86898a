"""ONS, simulated: five thermal plants, their costs and their fuels."""

from datetime import date
from typing import NamedTuple

from baliza.calendars.days import days_between
from baliza.demo.formats import delimited
from baliza.demo.market import Routes, SimulatedMarket, wobble


class _Plant(NamedTuple):
    code: int
    name: str
    fuel: str  # as ONS labels it
    usual_cost: int

    @property
    def ceg(self) -> str:
        """The plant's code in the regulator's register."""
        return f"UTE.XX.XX.999{self.code}-0.01"


_PLANTS = (
    _Plant(code=901, name="SIM GAS 1", fuel="GÁS", usual_cost=620),
    _Plant(code=902, name="SIM GAS 2", fuel="GÁS", usual_cost=1150),
    _Plant(code=903, name="SIM OLEO 1", fuel="ÓLEO COMBUSTÍVEL", usual_cost=1480),
    _Plant(code=904, name="SIM DIESEL", fuel="ÓLEO DIESEL", usual_cost=2100),
    _Plant(code=905, name="SIM CARVAO", fuel="CARVÃO", usual_cost=380),
)
_SATURDAY = 5


def cvu(market: SimulatedMarket, year: int) -> bytes:
    """Each plant's cost in each operating week of a year."""
    days = days_between(max(date(year - 1, 12, 26), market.since), min(date(year, 12, 25), market.today))
    weeks = [day for day in days if day.weekday() == _SATURDAY]
    rows = [
        (week, plant.code, plant.name, f"{plant.usual_cost * wobble(0.04, plant.code, week):.2f}")
        for week in weeks
        for plant in _PLANTS
    ]
    return delimited([("dat_iniciosemana", "cod_usinaplanejamento", "nom_usina", "val_cvu"), *rows])


def dispatch(month: date) -> bytes:
    """Ties each plant's planning code to its code in the register."""
    rows = [(f"{month} 00:00:00", plant.code, plant.ceg) for plant in _PLANTS]
    return delimited([("din_instante", "cod_usinaplanejamento", "ceg"), *rows])


def capacity() -> bytes:
    """The register, which gives each plant's fuel."""
    rows = [(plant.ceg, plant.fuel, "") for plant in _PLANTS]
    return delimited([("ceg", "nom_combustivel", "dat_desativacao"), *rows])


CVU: Routes = {r"/ons/.*CVU_USINA_TERMICA_(\d{4})": lambda market, year: cvu(market, int(year))}
DISPATCH: Routes = {
    r"/ons/.*DESPACHO-2_(\d{4})_(\d{2})": lambda market, year, month: dispatch(date(int(year), int(month), 1))
}
CAPACITY: Routes = {r"/ons/capacidade": lambda market: capacity()}
