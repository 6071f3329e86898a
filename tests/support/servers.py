"""Local stand-ins for the publishers, a webhook, and PostgreSQL."""

import base64
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from contextlib import contextmanager
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

from baliza.orchestration.local import free_port
from tests.support.needs import program, sample, shared

PETROBRAS_TABLES = {
    "Diesel S500 e S10": "diesel-s500-s10_2024-07-01",
    "Gasolina": "gasolina_2024-07-09",
    "Óleo Combustível": "oleo-combustivel_2023-03-04",
}


class Site:
    """Answers each path from the first route that matches: bytes, (status, headers, bytes), or a function."""

    def __init__(self, routes=()):
        self.routes = dict(routes)
        self.requests = []

    def first(self, pattern, reply):
        self.routes = {pattern: reply} | {key: value for key, value in self.routes.items() if key != pattern}

    def answer(self, handler):
        path, body = unquote(handler.path), handler.rfile.read(int(handler.headers.get("Content-Length", 0)))
        self.requests.append((path, body))
        reply, found = next(
            ((r, m) for pattern, r in self.routes.items() if (m := re.search(pattern, path))), ((404, {}, b""), None)
        )
        reply = reply(handler, *found.groups()) if callable(reply) else reply
        if reply is None:
            return
        status, headers, content = reply if isinstance(reply, tuple) else (200, {}, reply)
        handler.send_response(status)
        for name, value in ({"Content-Length": str(len(content))} | headers).items():
            handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(content)

    @contextmanager
    def serving(self):
        site = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                site.answer(self)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
            server.handle_error = lambda *_: None
            threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
            self.address = f"127.0.0.1:{server.server_port}"
            self.url = f"http://{self.address}"
            try:
                yield self
            finally:
                server.shutdown()

    @property
    def messages(self):
        return [json.loads(body) for _, body in self.requests]


def in_turn(*replies):
    """Gives each reply once, then the last for ever."""
    waiting = list(replies)

    def answer(handler, *groups):
        reply = waiting.pop(0) if len(waiting) > 1 else waiting[0]
        return reply(handler, *groups) if callable(reply) else reply

    return answer


def _ptax(_, first, last):
    first, last = (f"{datetime.strptime(end, '%m-%d-%Y'):%Y-%m-%d}" for end in (first, last))
    if first >= "2023":
        rows = [
            row
            for year in (2023, 2024)
            for row in json.loads(sample(f"bcb_ptax/dolar_periodo_{year}.json").read_bytes())["value"]
        ]
        return json.dumps({"value": [row for row in rows if first <= row["dataHoraCotacao"][:10] <= last]}).encode()
    export = re.findall(r'"[\d,]+","(\d),(\d+)",(.*?)\r?\n', sample("bcb_ptax/dolar_periodo_2000_2023.csv").read_text())
    rows = [
        {"cotacaoVenda": float(f"{a}.{b}"), "dataHoraCotacao": stamp}
        for a, b, stamp in export
        if first <= stamp[:10] <= last
    ]
    return json.dumps({"value": rows}).encode()


def _sgs_dollar(_, first, last):
    first, last = (datetime.strptime(end, "%d/%m/%Y") for end in (first, last))
    rows = json.loads(sample("bcb_sgs/sgs_1_2020_2024.json").read_bytes())
    if wanted := [row for row in rows if first <= datetime.strptime(row["data"], "%d/%m/%Y") <= last]:
        return json.dumps(wanted).encode()
    return 404, {}, sample("bcb_sgs/error_404_no_values.json").read_bytes()


def _fred(_, series):
    found = list(sample("fred").glob(f"{series}*.csv"))
    return found[0].read_bytes() if found else f"observation_date,{series}\n".encode()


def _pld_routes():
    listing = json.loads(sample("ccee_pld/package_show_pld_horario_2026-09-27.json").read_bytes())
    return {each["name"]: re.escape(each["url"].split(".br")[1]) for each in listing["result"]["resources"]}


def pld_route(year):
    return _pld_routes()[f"pld_horario_{year}"]


def replayed_samples():
    """The publishers' real files, at the publishers' own paths."""

    def file(path):
        return lambda *_: sample(path).read_bytes()

    links = [
        {"titulo": f"Tabela de Preços - {title} - 01/07/2024", "urlTabelaPrecos": f"/documents/{name}"}
        for title, name in PETROBRAS_TABLES.items()
    ]
    decoys = [
        {"titulo": title, "urlTabelaPrecos": "/documents/wrong"}
        for title in (
            "Tabela de Preços - Outros Diesel - 01/07/2024",
            "Price Table - Diesel S500 e S10 - 01/07/2024 EN",
        )
    ]
    escaped = json.dumps(decoys + links).replace("/", "\\/")
    yearly = {route: file(f"ccee_pld/{name}.csv") for name, route in _pld_routes().items()}
    return Site(
        {
            r"/ptax/CotacaoMoedaPeriodo.*@i='([\d-]+)'&@f='([\d-]+)'": _ptax,
            r"/sgs/bcdata.sgs.1/.*dataInicial=([\d/]+)&dataFinal=([\d/]+)": _sgs_dollar,
            r"/sgs/bcdata.sgs.189/": lambda *_: shared("cases/gas-power/igpm.json").read_bytes(),
            r"/sgs/bcdata.sgs.433/": file("bcb_sgs/sgs_433_2020_2024_reindented.json"),
            r"/ccee/api/3/action/package_show\?id=pld_horario": file(
                "ccee_pld/package_show_pld_horario_2026-09-27.json"
            ),
            **yearly,
            r"/petrobras/web/precos-dos-combustiveis": (
                f"<html><script>var listaTabelaJson = {escaped};</script></html>".encode()
            ),
            r"/petrobras/documents/([\w-]+_[\d-]+)$": lambda _, name: sample(f"petrobras/{name}.pdf").read_bytes(),
            r"/poc/v2/api/graphql": file("poc_transport/poc_contratos_2026-11-19.json"),
            r"/fred/graph/fredgraph.csv\?id=(\w+)": _fred,
            r"/eia/dnav/(?:pet/hist_xls/(?=RBRTE)|ng/hist_xls/)(\w+\.xls)": (
                lambda _, name: sample(f"eia/{name}").read_bytes()
            ),
            r"/eia/outlooks/steo/archives/mar26_base.xlsx": file("eia_steo/mar26_base.xlsx"),
            r"/ons/cvu_usitermica_se/CVU_USINA_TERMICA_2026.csv": file("ons_cvu/cvu_2026_first_week.csv"),
            r"/ons/cvu_usitermica_se/CVU_USINA_TERMICA_2024.csv": file("ons_cvu/cvu_2024_12rows.csv"),
            r"/ons/geracao_termica_despacho_2_ho/.*2024_09.csv": file("ons_fuel/despacho_2024-09_2rows.csv"),
            r"/ons/capacidade-geracao/": file("ons_fuel/CAPACIDADE_GERACAO_2025.csv"),
            r"/anp/(distribuidoras-consumidores-livres.csv|vendas-entre-produtores.csv)": (
                lambda _, name: sample(f"anp_ppg/{name}").read_bytes()
            ),
            r"/anp_prices/arq-ppi/ppi.xlsx": file("anp_ppi/ppi_2024-08-12.xlsx"),
            r"/anp_prices/ppidp/precos-medios-ponderados-semanais-2013.xls": file(
                "anp_producer/precos-medios-ponderados-semanais-2013_2023-01-13.xls"
            ),
            r"/anp_prices/levantamento-de-precos": file("anp_pump/listing_2026-06-12_cut.html"),
            r"/anp_prices/.*/arquivos-lpc/2026/(resumo_semanal_lpc_2026-06-07_2026-06-13.xlsx)": (
                lambda _, name: sample(f"anp_pump/{name}").read_bytes()
            ),
            r"/anp_prices/.*/shlp/semanal/semanal-brasil-desde-2013.xlsx": file(
                "anp_pump/semanal-brasil-desde-2013_2026-03-13.xlsx"
            ),
            r"/b3/historicalSeriesProxy/": lambda *_: base64.b64encode(
                sample("b3_cbio/cbio_negociacoes.csv").read_text().encode("latin-1")
            ),
        }
    )


WITHOUT_UNSAMPLED_SOURCES = (
    "sources: {"
    + ", ".join(f"{name}: {{enabled: false}}" for name in ("cvu", "dispatch", "capacity", "acelen", "ream", "eia"))
    + "}"
)


class Postgres:
    """A PostgreSQL server in a temporary folder, on loopback."""

    def __init__(self):
        self._tools = Path(program("initdb")).resolve().parent
        self.folder, self.port, self._databases = Path(tempfile.mkdtemp()), free_port(), 0
        self._user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
        if self._user:
            shutil.chown(self.folder, self._user)
        self._tool(
            "initdb",
            "--auth-local=trust",
            "--auth-host=trust",
            "-U",
            "postgres",
            "-E",
            "UTF8",
            "--no-sync",
            self.folder / "data",
        )
        self.start()

    def _tool(self, name, *arguments, **options):
        subprocess.run(
            [self._tools / name, *map(str, arguments)],
            check=True,
            user=self._user,
            cwd=self.folder,
            capture_output=True,
            **options,
        )

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder}"
        self._tool("pg_ctl", "-D", self.folder / "data", "-o", options, "-l", self.folder / "log", "-w", "start")

    def stop(self):
        self._tool("pg_ctl", "-D", self.folder / "data", "-m", "immediate", "-w", "stop")

    def sql(self, script, **environ):
        self._tool(
            "psql",
            "-h",
            "127.0.0.1",
            "-p",
            self.port,
            "-U",
            "postgres",
            "-v",
            "ON_ERROR_STOP=1",
            input=script.encode(),
            env=os.environ | environ,
        )

    def new_database(self):
        self._databases += 1
        self.sql(f"CREATE DATABASE store{self._databases}")
        return f"postgresql://postgres@127.0.0.1:{self.port}/store{self._databases}"

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)


@contextmanager
def s3_bucket():
    """Yields the environment that points a client at a local S3 server with the bucket `baliza`."""
    import logging

    import boto3
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    port = free_port()
    server = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    server.start()
    url = f"http://127.0.0.1:{port}"
    keys = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
    try:
        boto3.client("s3", endpoint_url=url, region_name="us-east-1", **keys).create_bucket(Bucket="baliza")
        folders = {
            f"BALIZA_{name.upper()}_URL": f"s3://baliza/{name}" for name in ("archive", "inbox", "output", "catalog")
        }
        yield (
            {name.upper(): value for name, value in keys.items()}
            | {"AWS_ENDPOINT_URL": url, "AWS_DEFAULT_REGION": "us-east-1"}
            | folders
        )
    finally:
        server.stop()
