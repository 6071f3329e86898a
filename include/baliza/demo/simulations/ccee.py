"""CCEE, simulated: the hourly PLD."""

import json
import math
from datetime import date

from baliza.demo.formats import delimited
from baliza.demo.market import Routes, SimulatedMarket, level, wobble
from baliza.sources.ccee import hours_in

_HEADER = ("MES_REFERENCIA", "SUBMERCADO", "PERIODO_COMERCIALIZACAO", "DIA", "HORA", "PLD_HORA")
_SUBMARKETS = ("SUDESTE", "SUL", "NORDESTE", "NORTE")


def _price(submarket: str, day: date, hour: int) -> float:
    time_of_day = 1 + 0.35 * math.sin((hour - 13) / 3.8)
    return level("pld", day) * time_of_day * wobble(0.12, submarket, day) * wobble(0.1, submarket)


def pld(market: SimulatedMarket, year: int) -> bytes:
    """Returns one year's file of hourly prices."""
    limits = market.catalog.data.power_limits.get(year)
    floor = float(limits.floor) if limits else 60
    rows = []
    for day in market.days("every-day", date(year, 1, 1), date(year, 12, 31)):
        for hour in range(hours_in(day)):
            hour_of_month = (day.day - 1) * 24 + hour + 1
            for submarket in _SUBMARKETS:
                price = max(floor, _price(submarket, day, hour))
                rows.append((f"{day:%Y%m}", submarket, hour_of_month, day.day, hour, f"{price:.2f}"))
    return delimited([_HEADER, *rows])


def _listing(market: SimulatedMarket) -> bytes:
    years = range(market.since.year, market.today.year + 1)
    resources = [{"name": f"pld_horario_{year}", "url": f"files/{year}"} for year in years]
    return json.dumps({"result": {"resources": resources}}).encode()


PLD: Routes = {
    r"/ccee/api/": _listing,
    r"/ccee/files/(\d{4})": lambda market, year: pld(market, int(year)),
}
