"""CEPEA and EPA, simulated. They have no file to fetch, so the demo drops their files in the inbox."""

from datetime import date, timedelta

from baliza.calendars.days import DAY
from baliza.demo.formats import brazilian, delimited
from baliza.demo.market import SimulatedMarket, level

_HISTORY = timedelta(days=150)
_EPA_LAG = timedelta(days=60)
_NET_OF_TAXES = 0.82
_CEPEA_COLUMNS = ("Data", "À vista R$")
_EPA_COLUMNS = ("Transfer Date by Week", "Transfer Year", "RIN Year", "Fuel (D Code)", "QAP Service Type", "RIN Price")


def _cepea(title: str, days: list[date], *, litres: int) -> bytes:
    prices = [(f"{day:%d/%m/%Y}", brazilian(level("hydrous", day) * _NET_OF_TAXES * litres / 1000, 4)) for day in days]
    return delimited([(title, "SIMULADO"), _CEPEA_COLUMNS, *prices])


def _rin_prices(market: SimulatedMarket) -> bytes:
    rows = []
    for sunday in market.days("sundays", market.today - _HISTORY, market.today - _EPA_LAG):
        monday = sunday - timedelta(days=6)
        for code in ("D3", "D4", "D5", "D6"):
            price = f"${level(f'rin-{code.lower()}', monday) / 100:.2f}"
            rows.append((f"{monday:%m/%d/%Y}", monday.year, monday.year, code, "Unverified", price))
    return delimited([_EPA_COLUMNS, *rows], separator=",")


def downloads_by_hand(market: SimulatedMarket) -> dict[str, bytes]:
    """Returns each file's bytes, by its path in the inbox."""
    first = market.today - _HISTORY
    fridays = market.days("weekly", first, market.today - DAY)
    days = market.days("daily", first, market.today - DAY)
    return {
        "cepea/simulated-weekly.csv": _cepea("Indicador semanal do etanol hidratado - São Paulo", fridays, litres=1),
        "cepea/simulated-daily.csv": _cepea("Indicador diário do etanol hidratado - Paulínia", days, litres=1000),
        "epa-rin/simulated-rin-prices.csv": _rin_prices(market),
    }
