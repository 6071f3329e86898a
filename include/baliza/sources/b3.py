"""B3's history of CBIO trades."""

import base64
import binascii
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError
from baliza.intake.declaration import HISTORY_REACH
from baliza.intake.reader import Column, Row, Upload, between, read_table
from baliza.messages import marked, message
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import bad_day, is_monthly, refuse_if_cut_short, with_good_rows

URL = "https://sistemaswebb3-balcao.b3.com.br"
PAGE = f"{URL}/historicalSeriesPage/?language=pt-BR"
_TRADES = 3
_FIRST_YEAR = 2020
_COLUMNS = [
    Column("date", "date", "data", "value"),
    Column("asset", "text", "ativo"),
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
            f"cbio_{year}_to_{end}.b64",
            f"historicalSeriesProxy/historicalSeriesCall/GetDownload/{token}",
        )
        if len(download.content.strip()) > 2:
            yield download


def _checked(row: Row) -> Row | BadRow | None:
    if (row["asset"] or "CBIO").upper() != "CBIO":
        raise BadValueError(message("asset-not-cbio", "the asset is {asset!r}, not CBIO", asset=row["asset"][:40]))
    if not (row["low"] or row["high"]):
        return None
    if not (row["low"] and row["high"]) or row["low"] > row["high"]:
        raise BadValueError(message("cbio-range-wrong", "it needs a lowest price that is not above its highest"))
    return row


def _decoded(content: bytes) -> bytes:
    try:
        return base64.b64decode(content.strip().strip(b'"'), validate=True)
    except binascii.Error:
        return content  # already decoded, as a browser saves it


def parse(upload: Upload) -> list[Observation | BadRow]:
    upload = replace(upload, content=_decoded(upload.content))
    refuse_if_cut_short(upload.content)
    found: list[Observation | BadRow] = []
    days = defaultdict(list)
    for row in read_table(upload, _COLUMNS, _checked, bad_row=bad_day("date")):
        if isinstance(row, BadRow):
            found.append(row)
        else:
            days[row["date"]].append(row)
    if is_monthly(days):
        raise FileError(message("cbio-dated-by-months", "the file is dated by months, and CBIO trades are daily"))
    found += [
        Observation(day=day, row=rows[0]["row"], series=f"cbio.traded-{end}", value=pick(row[end] for row in rows))
        for day, rows in days.items()
        for end, pick in (("low", min), ("high", max))
    ]
    return with_good_rows(found)


def _norm(norms: Norms, row: Observation) -> Norm:
    return norms.of_input(row.series, row.value)


CBIO = Source(
    name="cbio",
    title=marked("B3 CBIO trades"),
    credit="B3",
    feed=Feed(
        publisher="b3",
        url=URL,
        fetch=fetch,
        brings="years",
        cadence=Cadence(
            cron="10 9,17,21 * * 1-5",
            reason="The day's trades may be posted after the cut-off, and then restate it.",  # not shown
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
