"""Serves the simulated market on loopback, at the paths that the real fetchers ask for."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

from baliza.demo.market import SimulatedMarket
from baliza.demo.sources import SIMULATIONS
from baliza.sources.http import SIMULATED_HEADER


def reply_to(market: SimulatedMarket, path: str) -> bytes | None:
    """Returns what a simulated publisher serves at this path, or None."""
    for routes in SIMULATIONS.values():
        for pattern, make_reply in routes.items():
            if found := re.match(pattern, unquote(path)):
                return make_reply(market, *found.groups())
    return None


@contextmanager
def serving(market: Callable[[], SimulatedMarket]) -> Iterator[str]:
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
