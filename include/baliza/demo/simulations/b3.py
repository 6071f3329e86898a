"""B3, simulated: each day's range of CBIO trades."""

import base64
import json
from datetime import date

from baliza.demo.formats import brazilian, delimited
from baliza.demo.market import Routes, SimulatedMarket, level


def cbio(market: SimulatedMarket, last: date) -> bytes:
    """Returns the trades of the year up to a day, in base64 as B3 sends them."""
    rows = []
    for day in market.days("daily", date(last.year, 1, 1), last):
        price = level("cbio", day)
        rows.append((f"{day:%d/%m/%Y}", "CBIO", brazilian(price * 0.985), brazilian(price * 1.015), ""))
    if not rows:
        return b'""'
    return base64.b64encode(delimited([("Data", "Ativo", "Preço Mínimo", "Preço Máximo"), *rows], encoding="latin-1"))


def _reply(market: SimulatedMarket, token: str) -> bytes:
    query = json.loads(base64.b64decode(token))
    return cbio(market, date.fromisoformat(query["dateFinal"]))


CBIO: Routes = {r"/b3/.*GetDownload/(.+)": _reply}
