"""The gas capacity portal's list of contracts, which carries ANP-approved transport tariffs."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from dateutil.relativedelta import relativedelta

from baliza.calendars.days import DAY
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError
from baliza.intake.common_columns import FLOW
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.messages import Text, column_name, marked, message
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.gas import BookedCapacity, BookedPoint
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import refuse_if_cut_short, skip_row, warn_of_skip, with_good_rows
from baliza.sources.shared.json_files import SERVICE_ERROR, json_document, read_records, records_at

URL = "https://ofertadecapacidade.com.br"
_FIELDS = (
    "idTso numeroPedido tipoProduto nomePontoZona fluxoPontoZona dataInicio dataFim vlTarifaAlocada vlMultiplicador"
)
_QUERY = (  # not shown
    "query getContratos($idTso: [Int], $tipoContrato: [String], $statusContrato: [StatusContrato]) {"
    f" contratosCarregador(idTso: $idTso, tipoContrato: $tipoContrato, statusContrato: $statusContrato) {{ {_FIELDS}"
    " } }"
)
_YEAR = relativedelta(years=1)
_IN_ENGLISH = {
    "extraordinary-annual": "anual-extraordinario",
    "flexible-annual": "flexivel-anual",
    "long-term": "longo-prazo",
    "annual-offer": "oferta-anual",
}
_COLUMNS = [  # not shown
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
    """Turns epoch milliseconds into ISO dates. GraphQL servers often send those, and this one's format is unknown."""
    stamps = {key: str(record.get(key)) for key in ("dataInicio", "dataFim")}
    return record | {
        key: datetime.fromtimestamp(int(text) / 1000, UTC).date().isoformat()
        for key, text in stamps.items()
        if text.isascii() and text.isdigit() and len(text) == 13
    }


def _product_of(text: str) -> str:
    return _IN_ENGLISH.get(slug(text), slug(text))


def _could_set_tariff(catalog: Catalog, product: str | None, multiplier: Decimal | None) -> bool:
    """Whether a booking may set a tariff, as only annual products at multiplier 1 do. A blank counts as a match."""
    return (not product or _product_of(product) in catalog.data.transport_products) and multiplier in (None, 1)


def _booking(row: Row) -> BookedCapacity | BadRow | None:
    if not row["tariff"]:
        return None  # master and interruptible contracts
    if lacking := [name for name in ("product", "point", "flow", "start", "end") if not row[name]]:
        raise BadValueError(
            message("booking-lacks-cell", "it has a tariff and no {column}", column=column_name(lacking[0]))
        )
    if row["end"] < row["start"]:
        raise BadValueError(message("booking-ends-before-start", "it ends before it starts"))
    return BookedCapacity(
        day=row["start"],
        number=row["number"] or f"{slug(row['product'])} {row['tariff']}",
        product=_product_of(row["product"]),
        value=row["tariff"],
        **{name: row[name] for name in ("row", "network", "flow", "point", "end", "multiplier")},
    )


def _stopped(upload: Upload, row: Row, cause: Text) -> BadRow:
    """Stops a faulty booking's own point and dates. One that has no point or no date could never set a tariff."""
    is_master_contract = not (row["product"] or row["tariff"])
    dates = sorted(filter(None, (row["start"], row["end"])))
    is_placed = row["network"] and row["point"] and dates
    if is_master_contract or not is_placed or not _could_set_tariff(upload.catalog, row["product"], row["multiplier"]):
        skip_row(upload, row, cause)
    # A booking that lacks one of its dates is taken to be of a year, as most are.
    first = dates[0] if row["start"] else dates[0] - _YEAR + DAY
    last = dates[-1] if row["end"] else dates[-1] + _YEAR - DAY
    stop = BookedPoint(network=row["network"], flow=row["flow"] or "", point=slug(row["point"]), end=last)
    return BadRow(day=first, row=row["row"], cause=cause, part=stop.part)


def _part(row: BookedCapacity) -> str:
    return BookedPoint(network=row.network, flow=row.flow, point=slug(row.point), end=row.end).part


def _without_harmless_faults(upload: Upload, bookings: list[BookedCapacity]) -> list[BookedCapacity]:
    """Leaves out the faulty short-term bookings, for which the gate would stop their point's tariff."""
    bounds = upload.catalog.bounds("transport", "BRL/MMBtu")
    uses = Counter(booking.key for booking in bookings)
    kept = []
    for booking in bookings:
        is_plausible = bounds is None or min(bounds) <= booking.value <= max(bounds)
        if _could_set_tariff(upload.catalog, booking.product, booking.multiplier):
            kept.append(booking)
        elif not is_plausible:
            cause = message(
                "booking-tariff-implausible", "the tariff {tariff} is outside the plausible range", tariff=booking.value
            )
            warn_of_skip(upload, booking.row, cause)
        elif uses[booking.key] > 1:
            cause = message("booking-repeated", "another row has the same identity and differs")
            warn_of_skip(upload, booking.row, cause)
        else:
            kept.append(booking)
    return kept


def parse(upload: Upload) -> list[BookedCapacity | BadRow]:
    document = json_document(upload.content)
    stop = partial(_stopped, upload)
    if document is None:
        refuse_if_cut_short(upload.content)
        rows = read_table(upload, _COLUMNS, _booking, bad_row=stop)
    else:
        if isinstance(document, dict) and document.get("errors"):  # GraphQL sends these beside partial data
            raise FileError(SERVICE_ERROR(said=str(document["errors"])[:200]))
        path = ("rows",) if isinstance(document, dict) and "rows" in document else ("data", "contratosCarregador")
        records = [_with_plain_dates(record) for record in records_at(document, *path)]
        rows = read_records(records, _COLUMNS, _booking, upload=upload, bad_row=stop)
    bookings = sorted((row for row in rows if isinstance(row, BookedCapacity)), key=lambda booking: booking.end)
    # Of the rows that give one contract one tariff, the last to end is kept. Differing tariffs are left for the gate.
    distinct = {(booking.key, booking.value): booking for booking in bookings}
    bad_rows = [row for row in rows if isinstance(row, BadRow)]
    return with_good_rows([*_without_harmless_faults(upload, list(distinct.values())), *bad_rows])


def _norm(norms: Norms, row: BookedCapacity) -> Norm:
    return Norm(row.value, norms.catalog.bounds("transport", "BRL/MMBtu"))


TRANSPORT = Source(
    name="transport",
    title=marked("Gas capacity portal"),
    credit=marked("Portal de Oferta de Capacidade"),
    feed=Feed(
        publisher="poc",
        url=URL,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="0 7 * * 1-5", reason="Tariffs change mostly in January."),  # not shown
        good_for=timedelta(days=1),
    ),
    parse=parse,
    gate=GateRules(norm=_norm, part=_part),
    formats="JSON, CSV",
    unverified="How the live reply writes dates; its concluded bookings",
)
