"""The gas capacity portal's list of contracts, which carries ANP-approved transport tariffs."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import Any

from baliza.catalog.model import Catalog
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.intake.vocabulary import FLOW
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.gas import BookedCapacity
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.documents import json_document, read_records, records_at
from baliza.sources.http import Client, Download

URL = "https://ofertadecapacidade.com.br"
_FIELDS = (
    "idTso numeroPedido tipoProduto nomePontoZona fluxoPontoZona dataInicio dataFim vlTarifaAlocada vlMultiplicador"
)
_QUERY = (
    "query getContratos($idTso: [Int], $tipoContrato: [String], $statusContrato: [StatusContrato]) {"
    f" contratosCarregador(idTso: $idTso, tipoContrato: $tipoContrato, statusContrato: $statusContrato) {{ {_FIELDS}"
    " } }"
)
_IN_ENGLISH = {
    "extraordinary-annual": "anual-extraordinario",
    "flexible-annual": "flexivel-anual",
    "long-term": "longo-prazo",
    "annual-offer": "oferta-anual",
}
_COLUMNS = [
    Column("network", "text", "idTso, transporter, pipeline", "value", choices=choices(tbg="1", tag="2", nts="3")),
    Column("number", "text", "numeroPedido, contract number", "header"),
    Column("product", "text", "tipoProduto, product type", "header"),
    Column("point", "text", "nomePontoZona, point/zone", "header"),
    Column("flow", "text", "fluxoPontoZona", "header", choices=FLOW),
    Column("start", "date", "dataInicio, start date", "header"),
    Column("end", "date", "dataFim, end date", "header"),
    Column("tariff", "number", "vlTarifaAlocada, allocated tariff", "header", between(0, 50), marks_gaps=True),
    Column("multiplier", "number", "vlMultiplicador, tariff multiplier", "header", between(0, 10), marks_gaps=True),
]


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    # An empty list of contract types means all of them; null breaks the service.
    variables = {"idTso": [1, 2, 3], "tipoContrato": [], "statusContrato": ["ATIVO", "CONCLUIDO"]}
    yield client.need(
        "contratos.json",
        "v2/api/graphql",
        post={"operationName": "getContratos", "query": _QUERY, "variables": variables},
    )


def _with_plain_dates(record: dict[str, Any]) -> dict[str, Any]:
    """The wire format of dates is unknown, and GraphQL servers often send epoch milliseconds."""
    stamps = {key: str(record.get(key)) for key in ("dataInicio", "dataFim")}
    return record | {
        key: datetime.fromtimestamp(int(text) / 1000, UTC).date().isoformat()
        for key, text in stamps.items()
        if text.isascii() and text.isdigit() and len(text) == 13
    }


def _booking(row: Row) -> BookedCapacity | None:
    if not row["tariff"]:
        return None  # master and interruptible contracts
    if lacking := [name for name in ("product", "point", "flow", "start", "end") if not row[name]]:
        raise ValueError(f"it has a tariff and no {lacking[0]}")
    product = slug(row["product"])
    return BookedCapacity(
        day=row["start"],
        number=row["number"] or f"{product} {row['tariff']}",
        product=_IN_ENGLISH.get(product, product),
        value=row["tariff"],
        **{name: row[name] for name in ("row", "network", "flow", "point", "end", "multiplier")},
    )


def parse(upload: Upload) -> list[BookedCapacity]:
    document = json_document(upload.content)
    if document is None:
        bookings = read_table(upload.content, _COLUMNS, _booking)
    else:
        path = ("rows",) if isinstance(document, dict) and "rows" in document else ("data", "contratosCarregador")
        bookings = read_records(
            [_with_plain_dates(record) for record in records_at(document, *path)], _COLUMNS, _booking
        )
    # An amendment repeats its contract's number with another end date. Differing tariffs are left for the gate.
    return list({(each.key, each.value): each for each in sorted(bookings, key=lambda each: each.end)}.values())


def _norm(norms: Norms, row: BookedCapacity) -> Norm:
    return norms.of_transport(row.value)


TRANSPORT = Source(
    name="transport",
    title="Gas capacity portal",
    credit="Portal de Oferta de Capacidade",
    feed=Feed(
        publisher="poc",
        url=URL,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="0 7 * * 1-5", reason="Tariffs change mostly in January."),
        good_for=timedelta(days=1),
    ),
    parse=parse,
    gate=GateRules(norm=_norm),
    formats="JSON, CSV",
    unverified="How the live reply writes dates",
)
