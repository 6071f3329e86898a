"""FRED and the EIA, simulated: the public series that stand in for licensed quotes."""

from datetime import date, timedelta
from decimal import Decimal

from baliza.calendars.days import add_months, months_between
from baliza.demo.formats import delimited, titled_workbook
from baliza.demo.market import Routes, SimulatedMarket, level
from baliza.publish.spreadsheets import workbook_bytes
from baliza.sources.eia_outlook import MONTH_NAMES, SERIES_BY_ID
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
        days = months_between(add_months(max(first, market.since), -1), add_months(market.today, -1))  # ended months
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


def outlook(edition: date) -> bytes:
    """A month's outlook, with the two sheets that a budget needs."""
    months = months_between(date(edition.year, 1, 1), date(edition.year + 1, 12, 1))
    dates = [
        ("Forecast Month -", f"{MONTH_NAMES[edition.month - 1]} {edition.year}"),  # not shown
        ("Last Historical Month---", f"{add_months(edition, -1):%Y%m}"),  # not shown
    ]
    prices: list[tuple[object, ...]] = [
        ("Simulated", *(first.year if first.month == 1 else "" for first in months)),
        ("", *(MONTH_NAMES[first.month - 1] for first in months)),
    ]
    for code, series in SERIES_BY_ID.items():
        prices.append((code, *(Decimal(f"{level(series, first):.2f}") for first in months)))
    return titled_workbook({"Dates": dates, "2tab": prices})


OUTLOOK: Routes = {
    r"/eia/outlooks/steo/archives/([a-z]{3})(\d\d)_base": lambda market, name, year: outlook(
        date(2000 + int(year), MONTH_NAMES.index(name) + 1, 1)
    )
}
FRED: Routes = {
    r"/fred/.*id=(\w+)&cosd=([\d-]+)": lambda market, series, first: fred(market, series, date.fromisoformat(first))
}
EIA: Routes = {
    r"/eia/.*/PET_PRI_SPT_S1_D\.xls": lambda market: eia(market, *EIA_SPOT),
    r"/eia/.*/(\w+)d\.xls": eia,
}
