"""ANP's monthly gas sales prices. They include taxes, and serve only as an outside check."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from baliza.catalog.model import Catalog
from baliza.intake.reader import Column, Row, Upload, read_table
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download

URL = (
    "https://www.gov.br/anp/pt-br/assuntos/movimentacao-estocagem-e-comercializacao-de-gas-natural"
    "/acompanhamento-do-mercado-de-gas-natural/ppg"
)
_ALWAYS_PUBLISHED = ("distribuidoras-consumidores-livres.csv", "vendas-entre-produtores.csv")
_MARKETERS = "vendas-aos-comercializadores.csv"
_PLAUSIBLE = (Decimal(1), Decimal(900))  # BRL/MMBtu
_COLUMNS = [
    Column("year", "integer", "ano", "value"),
    Column("month", "integer", "mês", "value"),
    Column("market", "text", "TipoMercado"),
    Column("region", "text", "RegiãoAgregada"),
    Column("basin", "text", "BaciaAgregada"),
    Column("price", "number", "Preço em Reais por MMBtu", "header", _PLAUSIBLE, marks_gaps=True),
]


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    yield from (client.need(name, name) for name in _ALWAYS_PUBLISHED)
    if marketers := client.get(_MARKETERS, _MARKETERS, absent=[404]):
        yield marketers


def _observation(row: Row) -> Observation | None:
    if not (1 <= row["month"] <= 12 and 2000 <= row["year"] <= 2100):
        raise ValueError(f"{row['year']}-{row['month']} is not a month")
    if row["price"] is None:
        return None  # withheld by ANP
    if bool(row["market"]) != bool(row["region"]):
        raise ValueError("a distributors' price needs both TipoMercado and RegiãoAgregada")
    if row["market"]:
        series = f"anp.distributors.{slug(row['market'])}.{slug(row['region'])}"
    else:
        series = f"anp.producers.{slug(row['basin'])}" if row["basin"] else "anp.marketers"
    return Observation(day=date(row["year"], row["month"], 1), row=row["row"], series=series, value=row["price"])


def parse(upload: Upload) -> list[Observation]:
    return read_table(upload.content, _COLUMNS, _observation)


def _norm(norms: Norms, row: Observation) -> Norm:
    return Norm(row.value, _PLAUSIBLE)


GAS_SALES = Source(
    name="anp-gas",
    title="ANP gas sales prices",
    credit="ANP",
    feed=Feed(
        publisher="anp",
        url=URL,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="20 6 * * 6", reason="ANP's prices come two to three months late."),
        good_for=timedelta(days=7),
    ),
    parse=parse,
    gate=GateRules(norm=_norm),
    stale_after=timedelta(days=160),
    formats="UTF-16 CSV",
)
