"""The central bank, simulated: PTAX and the price indexes."""

import json
from datetime import date, datetime

from baliza.calendars.days import DAY, add_months
from baliza.demo.market import Routes, SimulatedMarket, level, month_starts, wobble

_BULLETINS = {10: "Abertura", 11: "Intermediário", 12: "Intermediário", 13: "Fechamento"}  # by hour


def ptax(market: SimulatedMarket, first: date, last: date) -> bytes:
    """Each business day's bulletins."""
    rows = [
        {
            "cotacaoVenda": round(level("fx", day) * wobble(0.002, day, hour), 4),
            "dataHoraCotacao": f"{day} {hour}:05:00.0",
            "tipoBoletim": label,
        }
        for day in market.days("daily", first, last)
        for hour, label in _BULLETINS.items()
    ]
    return json.dumps({"value": rows}).encode()


def index(market: SimulatedMarket, code: str) -> bytes:
    """The monthly changes of the index with this SGS code."""
    months = month_starts(date(2010, 1, 1), add_months(market.today + 3 * DAY, -1))
    rows = [{"data": f"{month:%d/%m/%Y}", "valor": f"{0.4 * wobble(1.4, code, month):.2f}"} for month in months]
    return json.dumps(rows).encode()


def _ptax_reply(market: SimulatedMarket, first: str, last: str) -> bytes:
    return ptax(market, datetime.strptime(first, "%m-%d-%Y").date(), datetime.strptime(last, "%m-%d-%Y").date())


PTAX: Routes = {r"/ptax/.*@i='([\d-]+)'&@f='([\d-]+)'": _ptax_reply}
INDEX: Routes = {r"/sgs/bcdata\.sgs\.(\d+)/": index}
