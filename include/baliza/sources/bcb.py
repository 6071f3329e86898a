"""Banco Central do Brasil: PTAX exchange rates, and IGP-M and IPCA from SGS."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import count

from baliza.catalog.entries import Input
from baliza.catalog.model import Catalog
from baliza.errors import FileError
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, one_of
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Bulletin, Observation
from baliza.sources.declaration import BILLING_WINDOW, Cadence, EveryDay, Feed, Source
from baliza.sources.documents import json_document, read_records, records_at
from baliza.sources.http import Client, Download

PTAX_URL = "https://olinda.bcb.gov.br/olinda/servico/PTAX/versao/v1/odata"
SGS_URL = "https://api.bcb.gov.br/dados/serie"
SGS_CODES = {"igpm": 189, "ipca": 433}
_PAGE = 10_000
_NO_VALUES = b"Value(s) not found"

_PTAX_COLUMNS = [
    Column("stamp", "moment", "dataHoraCotacao, data", "value"),
    Column("sell", "number", "cotacaoVenda, venda", "value", between("0.5", 20)),
    Column(
        "label",
        "text",
        "tipoBoletim",
        choices=choices(close="fechamento, fechamento ptax", poll="abertura, intermediário"),
    ),
    Column("parity", "number", "paridadeVenda", plausible=between("0.01", 100)),
]


def fetch_ptax(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    for year in range(first.year, last.year + 1):
        start, end = max(first, date(year, 1, 1)), min(last, date(year, 12, 31))
        query = (
            "CotacaoMoedaPeriodo(moeda=@m,dataInicial=@i,dataFinalCotacao=@f)"
            f"?@m='USD'&@i='{start:%m-%d-%Y}'&@f='{end:%m-%d-%Y}'&$format=json&$top={_PAGE}"
        )
        for skip in count(0, _PAGE):
            suffix = f"_{skip}" if skip else ""
            download = client.need(f"ptax_{start}_{end}{suffix}.json", f"{query}&$skip={skip}")
            rows = download.content.count(b"{") - 1
            if rows or b"[]" not in download.content.replace(b" ", b""):
                yield download
            if rows < _PAGE or skip >= 10 * _PAGE:
                break


def _bulletin(row: Row) -> Bulletin:
    if row["parity"] not in (None, 1):
        raise ValueError("the rate is not for the US dollar")
    stamp = row["stamp"] if isinstance(row["stamp"], datetime) else datetime.combine(row["stamp"], time(23, 59))
    return Bulletin(
        day=stamp.date(),
        row=row["row"],
        label=row["label"] or "close",
        stamp=stamp.replace(tzinfo=None),
        value=row["sell"],
    )


def parse_ptax(upload: Upload) -> list[Bulletin]:
    document = json_document(upload.content)
    if document is None:
        bulletins = read_table(upload.content, _PTAX_COLUMNS, _bulletin)
    else:
        bulletins = read_records(records_at(document, "value"), _PTAX_COLUMNS, _bulletin)
    # The Bank has published the same close twice. Closes that differ are left for the gate.
    return list({(each.key, each.value): each for each in reversed(bulletins)}.values())[::-1]


def fetch_index(index: str, client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    # A contract may have any base month, so take all since the real was introduced.
    path = f"bcdata.sgs.{SGS_CODES[index]}/dados?formato=json&dataInicial=01/01/1995&dataFinal={last:%d/%m/%Y}"
    download = client.get(f"{index}.json", path, absent=[404])
    if download and _NO_VALUES not in download.content:
        yield download


def parse_index(index: str, upload: Upload) -> list[Observation]:
    columns = [
        Column("day", "date", "data, date"),
        Column("month", "month", "mês"),
        Column("value", "number", f"valor, {index}_percent", "value", between(-10, 90)),
    ]

    def build(row: Row) -> Observation:
        if not (row["day"] or row["month"]):
            raise ValueError("it has no date")
        return Observation(day=row["day"] or row["month"], row=row["row"], series=f"index.{index}", value=row["value"])

    document = json_document(upload.content)
    if isinstance(document, dict):
        raise FileError(f"the file is the service's error message: {str(document.get('erro') or document)[:200]}")
    if document is None:
        return read_table(upload.content, columns, build)
    return read_records(records_at(document), columns, build)


def _rate_norm(norms: Norms, row: Bulletin) -> Norm:
    return norms.of_input("fx.usd-brl", row.value)


def _is_ptax_rate(name: str, entry: Input) -> bool:
    return entry.feed in ("ptax-close", "ptax-by-13h")


def _index_norm(norms: Norms, row: Observation) -> Norm:
    if row.series in norms.catalog.data.inputs:
        return norms.of_input(row.series, row.value)
    return Norm(row.value, norms.catalog.bounds(row.series, "pct"))


def _index_checks(batch: Batch, columns: Columns) -> list[Check]:
    columns["day_of_month"] = [row.day.day for row in batch.rows]
    says = "{day} is not a month; this may be a daily series"
    return [one_of("months are dated the 1st", "day_of_month", [1], says=says)]


_INDEX_GATE = GateRules(norm=_index_norm, checks=_index_checks)

PTAX = Source(
    name="ptax",
    title="BCB PTAX",
    credit="Banco Central do Brasil",
    feed=Feed(
        publisher="ptax",
        url=PTAX_URL,
        fetch=fetch_ptax,
        brings="days",
        cadence=Cadence(
            cron="20 13,14,16,18 * * 1-5", reason="The close comes just after 13:00, and has come as late as 17:51."
        ),
        good_for=timedelta(minutes=5),
        look_back=BILLING_WINDOW,
        every_day=EveryDay(sort=Bulletin, topic="close", schedule="daily"),
    ),
    parse=parse_ptax,
    gate=GateRules(norm=_rate_norm),
    feeds=_is_ptax_rate,
    feeds_every_assessment=True,  # any deal may be priced in another currency
    stale_after=timedelta(days=5),
    formats="JSON, CSV export",
)
IGPM = Source(
    name="igpm",
    title="IGP-M",
    credit="FGV, through Banco Central's SGS",
    feed=Feed(
        publisher="sgs",
        url=SGS_URL,
        fetch=partial(fetch_index, "igpm"),
        brings="everything",
        cadence=Cadence(cron="0 10 * * 1-5", reason="FGV releases it on the month's second-to-last business day."),
        good_for=timedelta(hours=2),
    ),
    parse=partial(parse_index, "igpm"),
    gate=_INDEX_GATE,
    known_within=timedelta(days=5),
    stale_after=timedelta(days=64),
    formats="JSON, CSV",
)
IPCA = Source(
    name="ipca",
    title="IPCA",
    credit="IBGE, through Banco Central's SGS",
    feed=Feed(
        publisher="sgs",
        url=SGS_URL,
        fetch=partial(fetch_index, "ipca"),
        brings="everything",
        cadence=Cadence(cron="5 10 * * 1-5", reason="IBGE releases it near the 10th."),
        good_for=timedelta(hours=2),
    ),
    parse=partial(parse_index, "ipca"),
    gate=_INDEX_GATE,
    known_within=timedelta(days=5),
    stale_after=timedelta(days=76),
    formats="JSON, CSV",
)
