"""Petrobras, simulated: its page of price tables, and their PDFs."""

import io
import json
from collections.abc import Sequence

from baliza.calendars.days import months_between
from baliza.demo.formats import brazilian, draw_table
from baliza.demo.market import Routes, SimulatedMarket, posted_price

_TABLES = {
    "Diesel S500 e S10": ("diesel-s500", "diesel-s10"),
    "Gasolina": ("gasoline-a",),
    "Óleo Combustível": ("fuel-oil-a1",),
}
_PRINTED = {
    "diesel-s500": "Diesel S500",
    "diesel-s10": "Diesel S10",
    "gasoline-a": "Gasolina A",
    "fuel-oil-a1": "Óleo Combustível A1",
}
_COLUMNS_A_PAGE = 14


def price_tables(market: SimulatedMarket, products: Sequence[str]) -> bytes:
    """One PDF, with a price for each place on the first of each month."""
    from reportlab.pdfgen.canvas import Canvas

    months = months_between(market.since, market.today)
    stream = io.BytesIO()
    canvas = Canvas(stream, invariant=True)
    for product in products:
        title = f"Preços de {_PRINTED[product]} sem tributos, à vista, por vigência (R$/m³) SIMULADO"
        for start in range(0, len(months), _COLUMNS_A_PAGE):
            dates = months[start : start + _COLUMNS_A_PAGE]
            rows = [["LOCAL", "MODALIDADE", *(f"{day:%d.%m.%Y}" for day in dates)]]
            for place in market.catalog.data.posted_locations[f"petrobras.{product}"]:
                rows.append([place, "EXA", *(brazilian(posted_price(product, place, day)) for day in dates)])
            draw_table(canvas, title, rows)
    canvas.save()
    return stream.getvalue()


def _listing(market: SimulatedMarket) -> bytes:
    tables = [
        {"titulo": f"Tabela de Preços - {title} - {market.today:%d/%m/%Y}", "urlTabelaPrecos": f"/tables/{at}"}
        for at, title in enumerate(_TABLES)
    ]
    return f"<html><script>var listaTabelaJson = {json.dumps(tables)};</script></html>".encode()


def _table_reply(market: SimulatedMarket, position: str) -> bytes:
    title = list(_TABLES)[int(position)]
    return price_tables(market, _TABLES[title])


PETROBRAS: Routes = {r"/petrobras/web/": _listing, r"/petrobras/tables/([012])": _table_reply}
