"""Acelen and Ream, simulated: a page of posted prices for each product and month."""

from collections.abc import Sequence
from datetime import date

from baliza.demo.formats import brazilian
from baliza.demo.market import Routes, SimulatedMarket, posted_price
from baliza.sources.refiners import ACELEN_PRODUCTS, REAM_PRODUCTS

_QUERY = r".*produto=(\d)&\w+=(\d{4})&\w+=(\d+)"


def _posting_days(market: SimulatedMarket, month: date) -> list[date]:
    return [day for day in (month, month.replace(day=15)) if market.since <= day <= market.today]


def _page(rows: Sequence[Sequence[str]]) -> bytes:
    table = ""
    for row in rows:
        cells = "".join(f"<td>{cell}</td>" for cell in row)
        table += f"<tr>{cells}</tr>"
    return f"<html><body><h1>Simulado</h1><table>{table}</table></body></html>".encode()


def acelen(market: SimulatedMarket, product: str, month: date) -> bytes:
    """Returns Acelen's page, with a column for each date, in BRL/m3."""
    days = _posting_days(market, month)
    if not days:
        return _page([])
    rows = [["LOCAL", "MODALIDADE VENDA", *(f"{day:%d/%m/%Y}" for day in days)]]
    for place in market.catalog.data.posted_locations[f"acelen.{product}"]:
        prices = [f"R$ {brazilian(posted_price(product, place, day), 4)}" for day in days]
        rows.append([f"{place} (BA)", "EXA", *prices])
    return _page(rows)


def ream(market: SimulatedMarket, product: str, month: date) -> bytes:
    """Returns Ream's page, with a row for each date and place, in BRL a litre."""
    days = _posting_days(market, month)
    if not days:
        return _page([])
    rows = [["Data", "Local", "Modalidade de Venda", "Preço"]]
    for day in days:
        for place in market.catalog.data.posted_locations[f"ream.{product}"]:
            price = posted_price(product, place, day) / 1000
            rows.append([f"{day:%d/%m/%Y}", place, "EXA", f"R$ {brazilian(price, 4)}"])
    return _page(rows)


def _acelen_reply(market: SimulatedMarket, code: str, year: str, month: str) -> bytes:
    return acelen(market, ACELEN_PRODUCTS[int(code)], date(int(year), int(month), 1))


def _ream_reply(market: SimulatedMarket, code: str, year: str, month: str) -> bytes:
    return ream(market, REAM_PRODUCTS[int(code)], date(int(year), int(month), 1))


ACELEN: Routes = {f"/acelen/{_QUERY}": _acelen_reply}
REAM: Routes = {f"/ream/{_QUERY}": _ream_reply}
