"""B3's history of CBIO trades."""

import base64
import binascii
import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from baliza.catalog.model import Catalog
from baliza.intake.declaration import HISTORY_REACH
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download

URL = "https://sistemaswebb3-balcao.b3.com.br"
PAGE = f"{URL}/historicalSeriesPage/?language=pt-BR"
_TRADES = 3
_FIRST_YEAR = 2020
_COLUMNS = [
    Column("date", "date", "data", "value"),
    Column("asset", "text", "ativo", choices=choices(cbio="")),
    Column("low", "number", "preço mínimo", "header", between(1, 900), marks_gaps=True),
    Column("high", "number", "preço máximo", "header", between(1, 900), marks_gaps=True),
]


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    for year in range(max(first.year, _FIRST_YEAR), last.year + 1):
        end = min(last, date(year, 12, 31))
        request = {
            "language": "pt-br",
            "dateInitial": f"{year}-01-01",
            "dateFinal": str(end),
            "asset": "CBIO",
            "idInformation": _TRADES,
        }
        token = base64.b64encode(json.dumps(request, separators=(",", ":")).encode()).decode()
        download = client.need(
            f"cbio_{year}_to_{end}.b64", f"historicalSeriesProxy/historicalSeriesCall/GetDownload/{token}"
        )
        if len(download.content.strip()) > 2:
            yield download


def _checked(row: Row) -> Row | None:
    if not (row["low"] or row["high"]):
        return None
    if not (row["low"] and row["high"]) or row["low"] > row["high"]:
        raise ValueError("it needs a lowest price that is not above its highest")
    return row


def parse(upload: Upload) -> list[Observation]:
    try:
        content = base64.b64decode(upload.content.strip().strip(b'"'), validate=True)
    except binascii.Error:
        content = upload.content  # already decoded, as a browser saves it
    days = defaultdict(list)
    for row in read_table(content, _COLUMNS, _checked):
        days[row["date"]].append(row)
    return [
        Observation(day=day, row=rows[0]["row"], series=f"cbio.traded-{end}", value=pick(row[end] for row in rows))
        for day, rows in days.items()
        for end, pick in (("low", min), ("high", max))
    ]


def _norm(norms: Norms, row: Observation) -> Norm:
    return norms.of_input(row.series, row.value)


CBIO = Source(
    name="cbio",
    title="B3 CBIO trades",
    credit="B3",
    feed=Feed(
        publisher="b3",
        url=URL,
        fetch=fetch,
        brings="years",
        cadence=Cadence(
            cron="10 9,17,21 * * 1-5", reason="The day's trades may be posted after the cut-off, and then restate it."
        ),
        good_for=timedelta(minutes=30),
        look_back=timedelta(days=10),
    ),
    parse=parse,
    gate=GateRules(norm=_norm),
    page=PAGE,
    reach=HISTORY_REACH,
    known_within=timedelta(days=3),
    stale_after=timedelta(days=7),
    formats="CSV, plain or in base 64",
    unverified="The raw reply",
)
