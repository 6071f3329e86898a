"""FRED and the EIA, simulated: the public series that stand in for licensed quotes."""

from datetime import date, timedelta
from decimal import Decimal

from baliza.demo.formats import delimited
from baliza.demo.market import Routes, SimulatedMarket, level, month_starts
from baliza.publish.tables import workbook_bytes


def _observations(market: SimulatedMarket, series: str, first: date) -> list[tuple[date, Decimal]]:
    name, stand_in = next(
        (name, entry.stand_in)
        for name, entry in market.catalog.data.inputs.items()
        if entry.stand_in and series in (entry.stand_in.fred, entry.stand_in.eia)
    )
    if stand_in.frequency == "daily":
        days = market.days("us-daily", first)
    else:
        days = month_starts(max(first, market.since), market.today)
    return [(day, Decimal(f"{level(name, day):.2f}") / stand_in.times) for day in days]


def fred(market: SimulatedMarket, series: str, first: date) -> bytes:
    """A series from a day onwards, as CSV."""
    return delimited([("observation_date", series), *_observations(market, series, first)], separator=",")


def eia(market: SimulatedMarket, series: str) -> bytes:
    """A series' last weeks, as a workbook."""
    header = ("Sourcekey", series)
    rows = [("Date", "Simulated"), *_observations(market, series, market.today - timedelta(days=45))]
    return workbook_bytes({"Data 1": (header, rows)})


FRED: Routes = {
    r"/fred/.*id=(\w+)&cosd=([\d-]+)": lambda market, series, first: fred(market, series, date.fromisoformat(first))
}
EIA: Routes = {r"/eia/.*/(\w+)d\.xls": eia}
