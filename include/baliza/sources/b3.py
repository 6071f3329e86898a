"""B3's history of CBIO trades."""

import base64
import binascii
import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import ROUND_DOWN, Decimal

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.exact import ZERO, trimmed
from baliza.intake.declaration import HISTORY_REACH
from baliza.intake.reader import Column, Row, Upload, between, read_table
from baliza.messages import marked, message
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import bad_day, refuse_if_cut_short, with_good_rows

URL = "https://sistemaswebb3-balcao.b3.com.br"
PAGE = f"{URL}/historicalSeriesPage/?language=pt-BR"
_TRADES = 3
_FIRST_YEAR = 2020
_CENTAVO = Decimal("0.01")
_MEAN_PLACES = Decimal("1e-8")
_COLUMNS = [  # not shown
    Column("date", "date", "data", "value"),
    Column("asset", "text", "ativo"),
    Column("low", "number", "preço mínimo", "header", between(1, 900), marks_gaps=True),
    Column("high", "number", "preço máximo", "header", between(1, 900), marks_gaps=True),
    Column("mean", "number", "preço médio", plausible=between(1, 900), marks_gaps=True),
    Column("quantity", "integer", "qtde negociada, total", marks_gaps=True),
    Column("amount", "number", "valor financeiro", marks_gaps=True),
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


def _weighted_mean(rows: Sequence[Row]) -> Decimal | None:
    """A day's value over its quantity. B3's own mean serves only without those: until July 2021 it was not weighted."""
    if all(row["amount"] and row["quantity"] for row in rows):
        mean = sum((row["amount"] for row in rows), ZERO) / sum(row["quantity"] for row in rows)
        # Cutting, unlike rounding, never moves a value onto a tie of the published price.
        return trimmed(mean.quantize(_MEAN_PLACES, ROUND_DOWN))
    return rows[0]["mean"] if len(rows) == 1 else None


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
    for day, rows in days.items():
        low = min(row["low"] for row in rows)
        high = max(row["high"] for row in rows)
        figures = {"low": low, "high": high}
        mean = _weighted_mean(rows)
        if mean and low - _CENTAVO < mean < high + _CENTAVO:
            figures["mean"] = mean
        elif mean:
            upload.account.warn(
                message(
                    "cbio-mean-outside-range", "the mean of {day} is outside the day's range, and is left out", day=day
                )
            )
        found += [
            Observation(day=day, row=rows[0]["row"], series=f"cbio.traded-{name}", value=value)
            for name, value in figures.items()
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
    download=marked("a year of CBIO trades, by day"),
    reach=HISTORY_REACH,
    known_within=timedelta(days=3),
    stale_after=timedelta(days=7),
    formats="CSV, plain or in base 64",
    unverified="The raw reply",
)
