"""Serves the simulated market on loopback, at the paths that the real fetchers ask for."""

import base64
import json
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

from baliza.demo.publishers import Publishers
from baliza.sources.http import SIMULATED_HEADER
from baliza.sources.refiners import ACELEN_PRODUCTS, REAM_PRODUCTS

_TABLES = {
    "Diesel S500 e S10": ("diesel-s500", "diesel-s10"),
    "Gasolina": ("gasoline-a",),
    "Óleo Combustível": ("fuel-oil-a1",),
}


def reply_to(market: Publishers, path: str) -> bytes | None:
    def listing() -> bytes:
        years = range(market.since.year, market.today.year + 1)
        return json.dumps(
            {"result": {"resources": [{"name": f"pld_horario_{year}", "url": f"files/{year}"} for year in years]}}
        ).encode()

    def portal() -> bytes:
        tables = [
            {"titulo": f"Tabela de Preços - {title} - {market.today:%d/%m/%Y}", "urlTabelaPrecos": f"/tables/{at}"}
            for at, title in enumerate(_TABLES)
        ]
        return f"<html><script>var listaTabelaJson = {json.dumps(tables)};</script></html>".encode()

    routes: dict[str, Callable[..., bytes]] = {
        r"/ptax/.*@i='([\d-]+)'&@f='([\d-]+)'": lambda *ends: market.ptax(
            *(datetime.strptime(end, "%m-%d-%Y").date() for end in ends)
        ),
        r"/sgs/bcdata\.sgs\.(\d+)/": market.index,
        r"/ccee/api/": listing,
        r"/ccee/files/(\d{4})": lambda year: market.pld(int(year)),
        r"/ons/.*CVU_USINA_TERMICA_(\d{4})": lambda year: market.cvu(int(year)),
        r"/ons/.*DESPACHO-2_(\d{4})_(\d{2})": lambda year, month: market.dispatch(date(int(year), int(month), 1)),
        r"/ons/capacidade": market.capacity,
        r"/petrobras/web/": portal,
        r"/petrobras/tables/([012])": lambda at: market.petrobras(list(_TABLES.values())[int(at)]),
        r"/(acelen|ream)/.*produto=(\d)&\w+=(\d{4})&\w+=(\d+)": lambda refiner, code, year, month: market.refiner_page(
            refiner,
            (ACELEN_PRODUCTS if refiner == "acelen" else REAM_PRODUCTS)[int(code)],
            date(int(year), int(month), 1),
        ),
        r"/poc/": market.capacity_contracts,
        r"/fred/.*id=(\w+)&cosd=([\d-]+)": lambda series, first: market.fred(series, date.fromisoformat(first)),
        r"/eia/.*/(\w+)d\.xls": market.eia,
        r"/anp/(distribuidoras|vendas-entre-produtores)": market.anp,
        r"/b3/.*GetDownload/(.+)": lambda token: market.cbio(
            date.fromisoformat(json.loads(base64.b64decode(token))["dateFinal"])
        ),
    }
    return next(
        (make(*found.groups()) for pattern, make in routes.items() if (found := re.match(pattern, unquote(path)))), None
    )


@contextmanager
def serving(market: Callable[[], Publishers]) -> Iterator[str]:
    """Yields the address to put in BALIZA_SOURCES_URL."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            body = reply_to(market(), self.path)
            self.send_response(404 if body is None else 200)
            self.send_header(SIMULATED_HEADER, "true")
            self.send_header("Content-Length", str(len(body or b"")))
            self.end_headers()
            self.wfile.write(body or b"")

        def do_POST(self) -> None:
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.do_GET()

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
