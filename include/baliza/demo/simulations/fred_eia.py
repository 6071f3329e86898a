"""FRED and the EIA, simulated: the public series that stand in for licensed quotes."""

from datetime import date, timedelta
from decimal import Decimal

from baliza.calendars.days import add_months
from baliza.demo.formats import delimited
from baliza.demo.market import Routes, SimulatedMarket, level, month_starts
from baliza.publish.spreadsheets import workbook_bytes
from baliza.sources.fred_eia import EIA_SPOT

_EIA_HISTORY = timedelta(days=45)


def _spot_price(series: str, day: date) -> Decimal:
    """Makes up a price for an EIA series that stands in for no input."""
    if series.endswith("_DPG"):  # dollars a gallon
        return Decimal(f"{level(f'gasoline.{series}', day) / 100:.3f}")
    return Decimal(f"{level(f'crude.{series}', day):.2f}")


def _observations(market: SimulatedMarket, series: str, first: date) -> list[tuple[date, Decimal]]:
    inputs = market.catalog.data.inputs
    ids = {name: (entry.stand_in.fred, entry.stand_in.eia) for name, entry in inputs.items() if entry.stand_in}
    name = next((name for name, own in ids.items() if series in own), "")
    stand_in = inputs[name].stand_in if name else None
    if stand_in is None:
        return [(day, _spot_price(series, day)) for day in market.days("us-daily", first)]
    if stand_in.frequency == "daily":
        days = market.days("us-daily", first)
    else:
        days = month_starts(add_months(max(first, market.since), -1), add_months(market.today, -1))  # ended months
    return [(day, Decimal(f"{level(name, day):.2f}") / stand_in.times) for day in days]


def fred(market: SimulatedMarket, series: str, first: date) -> bytes:
    """A series from a day onwards, as CSV."""
    return delimited([("observation_date", series), *_observations(market, series, first)], separator=",")


def eia(market: SimulatedMarket, *ids: str) -> bytes:
    """The last weeks of some series, as a workbook with a sheet for each."""
    sheets = {}
    for number, series in enumerate(ids, 1):
        rows = [("Date", "Simulated"), *_observations(market, series, market.today - _EIA_HISTORY)]
        sheets[f"Data {number}"] = (("Sourcekey", series), rows)
    return workbook_bytes(sheets)


FRED: Routes = {
    r"/fred/.*id=(\w+)&cosd=([\d-]+)": lambda market, series, first: fred(market, series, date.fromisoformat(first))
}
EIA: Routes = {
    r"/eia/.*/PET_PRI_SPT_S1_D\.xls": lambda market: eia(market, *EIA_SPOT),
    r"/eia/.*/(\w+)d\.xls": eia,
}
