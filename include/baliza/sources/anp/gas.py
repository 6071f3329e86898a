"""ANP's monthly gas sales prices. They include taxes, and serve only as an outside check."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.reader import Column, Row, Upload, read_table
from baliza.messages import Text, marked, message
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import headers_of, refuse_if_cut_short, with_good_rows

URL = (
    "https://www.gov.br/anp/pt-br/assuntos/movimentacao-estocagem-e-comercializacao-de-gas-natural"
    "/acompanhamento-do-mercado-de-gas-natural/ppg"
)
_ALWAYS_PUBLISHED = ("distribuidoras-consumidores-livres.csv", "vendas-entre-produtores.csv")
_MARKETERS = "vendas-aos-comercializadores.csv"
_PLAUSIBLE = (Decimal(1), Decimal(900))  # BRL/MMBtu
_COLUMNS = [  # not shown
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


def _month_of(row: Row) -> date | None:
    is_month = row["month"] in range(1, 13) and row["year"] in range(2000, 2101)
    return date(row["year"], row["month"], 1) if is_month else None


def _series_of(row: Row, headers: set[str]) -> str:
    """A row's series. The headers tell whose sales a file holds: the marketers' file has no market, region or basin."""
    if headers & {"tipomercado", "regiaoagregada"}:
        if not (row["market"] and row["region"]):
            raise BadValueError(
                message("gas-price-lacks-market", "a distributors' price needs both TipoMercado and RegiãoAgregada")
            )
        return f"anp.distributors.{slug(row['market'])}.{slug(row['region'])}"
    if "baciaagregada" in headers:
        if not row["basin"]:
            raise BadValueError(message("gas-price-lacks-basin", "a producers' price needs its BaciaAgregada"))
        return f"anp.producers.{slug(row['basin'])}"
    return "anp.marketers"


def _stopped(row: Row, cause: Text) -> BadRow | None:
    month = _month_of(row)
    return BadRow(day=month, row=row["row"], cause=cause) if month else None


def parse(upload: Upload) -> list[Observation | BadRow]:
    refuse_if_cut_short(upload.content)
    headers = headers_of(upload.content, _COLUMNS)

    def build(row: Row) -> Observation | BadRow | None:
        month = _month_of(row)
        if month is None:
            raise BadValueError(
                message(
                    "year-and-month-unreadable", "{year}-{month} is not a month", year=row["year"], month=row["month"]
                )
            )
        if row["price"] is None:
            return None  # withheld by ANP
        return Observation(day=month, row=row["row"], series=_series_of(row, headers), value=row["price"])

    return with_good_rows(read_table(upload, _COLUMNS, build, bad_row=_stopped))


def _norm(norms: Norms, row: Observation) -> Norm:
    return Norm(row.value, _PLAUSIBLE)


GAS_SALES = Source(
    name="anp-gas",
    title=marked("ANP gas sales prices"),
    credit="ANP",
    feed=Feed(
        publisher="anp",
        url=URL,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="20 6 * * 6", reason="ANP's prices come two to three months late."),  # not shown
        good_for=timedelta(days=7),
    ),
    parse=parse,
    gate=GateRules(norm=_norm),
    stale_after=timedelta(days=160),
    formats="UTF-16 CSV",
)
