"""The central bank, simulated: PTAX and the price indexes, which Ipeadata repeats."""

import json
from datetime import date, datetime

from baliza.calendars.days import DAY, add_months, months_between
from baliza.demo.market import Routes, SimulatedMarket, level, wobble

_BULLETINS = {10: "Abertura", 11: "Intermediário", 12: "Intermediário", 13: "Fechamento"}  # by hour
_CLOSING_HOUR = 13
_SGS_CODES = {"IGP12_IGPMG12": "189", "PRECOS12_IPCAG12": "433"}


def _rate(day: date, hour: int) -> float:
    return round(level("fx", day) * wobble(0.002, day, hour), 4)


def ptax(market: SimulatedMarket, first: date, last: date) -> bytes:
    """Each business day's bulletins."""
    rows = [
        {
            "cotacaoVenda": _rate(day, hour),
            "dataHoraCotacao": f"{day} {hour}:05:00.0",
            "tipoBoletim": label,
        }
        for day in market.days("daily", first, last)
        for hour, label in _BULLETINS.items()
    ]
    return json.dumps({"value": rows}).encode()


def dollar(market: SimulatedMarket, first: date, last: date) -> bytes:
    """Returns PTAX's closing rates, in the format of SGS's series 1."""
    days = market.days("daily", first, last)
    rows = [{"data": f"{day:%d/%m/%Y}", "valor": f"{_rate(day, _CLOSING_HOUR):.4f}"} for day in days]
    return json.dumps(rows).encode()


def _monthly_rates(market: SimulatedMarket, code: str) -> dict[date, str]:
    months = months_between(date(2010, 1, 1), add_months(market.today + 3 * DAY, -1))
    return {month: f"{0.4 * wobble(1.4, code, month):.2f}" for month in months}


def index(market: SimulatedMarket, code: str) -> bytes:
    """The monthly changes of the index with this SGS code."""
    rows = [{"data": f"{month:%d/%m/%Y}", "valor": rate} for month, rate in _monthly_rates(market, code).items()]
    return json.dumps(rows).encode()


def index_by_ipeadata(market: SimulatedMarket, code: str) -> bytes:
    """The same changes, for the index with this code of Ipeadata's."""
    rows = [
        {"SERCODIGO": code, "VALDATA": f"{month}T00:00:00-03:00", "VALVALOR": float(rate)}
        for month, rate in _monthly_rates(market, _SGS_CODES[code]).items()
    ]
    return json.dumps({"value": rows}).encode()


def _ptax_reply(market: SimulatedMarket, first: str, last: str) -> bytes:
    return ptax(market, datetime.strptime(first, "%m-%d-%Y").date(), datetime.strptime(last, "%m-%d-%Y").date())


def _dollar_reply(market: SimulatedMarket, first: str, last: str) -> bytes:
    return dollar(market, datetime.strptime(first, "%d/%m/%Y").date(), datetime.strptime(last, "%d/%m/%Y").date())


DOLLAR: Routes = {r"/sgs/bcdata\.sgs\.1/.*dataInicial=([\d/]+)&dataFinal=([\d/]+)": _dollar_reply}
PTAX: Routes = {r"/ptax/.*@i='([\d-]+)'&@f='([\d-]+)'": _ptax_reply}
INDEX: Routes = {r"/sgs/bcdata\.sgs\.(189|433)/": index}
IPEADATA: Routes = {r"/ipeadata/ValoresSerie\(SERCODIGO='(\w+)'\)": index_by_ipeadata}
