"""Banco Central do Brasil's PTAX exchange rates: the service's replies, and the web page's CSV."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import count

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError, Problem, UnnamedSeriesError
from baliza.intake.account import LEFT_OUT, RowPlace
from baliza.intake.benchmarks import Benchmark
from baliza.intake.files.cells import Cell
from baliza.intake.read_state import SUPPLIED_ROW
from baliza.intake.reader import Column, LeftOut, Row, Upload, between, choices, read_rows, read_table
from baliza.messages import Text, joined, marked, message
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.records.benchmarks import UNSTAMPED, Bulletin, Observation
from baliza.records.fact import Fact
from baliza.records.quarantine import BadRow
from baliza.sources import sgs
from baliza.sources.declaration import BILLING_WINDOW, Cadence, EveryDay, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import (
    Grid,
    bad_day,
    grid_of,
    headers_of,
    refuse_if_cut_short,
    skip_row,
    with_good_rows,
)
from baliza.sources.shared.json_files import json_document, read_records, records_at
from baliza.sources.shared.reference_tables import TITLE_OR_HEADER
from baliza.sources.shared.second_routes import dollar_checks

PTAX_URL = "https://olinda.bcb.gov.br/olinda/servico/PTAX/versao/v1/odata"
_PAGE = 10_000
_LABELS = choices(close="fechamento, fechamento ptax", poll="abertura, intermediário")
_EARLIEST_CLOSE = time(13)  # on an ordinary day
_WEB_HEADER = ["data", "código", "tipo", "moeda", "compra", "venda", "paridadeCompra", "paridadeVenda"]
_COLUMNS = [  # not shown
    Column("stamp", "moment", "dataHoraCotacao, data", "value"),
    Column("sell", "number", "cotacaoVenda, venda", "value", between("0.5", 20)),
    Column("label", "text", "tipoBoletim"),
    Column("currency", "text", "moeda, símbolo"),
    Column("parity", "number", "paridadeVenda", plausible=between("0.01", 100)),
]
_TELLING_HEADERS = {"datahoracotacao", "moeda", "simbolo"}
_TELLING_WORDS = {"ptax", "dolar", "dollar", "usd"}

_NOT_DOLLAR = message("ptax-rate-not-dollar", "the rate is not for the US dollar")
_REPEATED = message("bulletin-repeated", "an earlier row gives the same rate")
_DAILY_RATE = Benchmark("PTAX", "daily")


def fetch_ptax(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    for year in range(first.year, last.year + 1):
        start = max(first, date(year, 1, 1))
        end = min(last, date(year, 12, 31))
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


def _has_other_label(row: Row) -> bool:
    return bool(row["label"]) and slug(row["label"]) not in _LABELS


def _bulletin(upload: Upload, row: Row, *, is_labelled: bool) -> Bulletin | BadRow:
    """Makes a bulletin of a row. With no column of labels every row is a close; with one, only a row labelled so."""
    currency = (row["currency"] or "USD").upper()
    if not re.fullmatch(r"[A-Z]{3}", currency):
        raise BadValueError(
            message("ptax-currency-unreadable", "{text!r} is not the code of a currency", text=currency[:40])
        )
    if currency != "USD":
        raise LeftOut(_NOT_DOLLAR)
    if row["parity"] not in (None, 1):
        raise FileError([Problem(row["row"], _NOT_DOLLAR)])
    stamp = row["stamp"] if isinstance(row["stamp"], datetime) else datetime.combine(row["stamp"], UNSTAMPED)
    if _has_other_label(row):
        skip_row(upload, row, message("ptax-label-other", "its label is {label!r}", label=row["label"][:40]))
    is_close = not is_labelled or _LABELS.get(slug(row["label"] or "")) == "close"
    if is_labelled and not row["label"]:
        when = joined([stamp.date(), f"{stamp:%H:%M}"], " ")  # as the file has it, in no other zone
        if stamp.time() >= _EARLIEST_CLOSE:
            skip_row(upload, row, message("bulletin-unlabelled", "the bulletin of {when} has no label", when=when))
        upload.account.warn(
            message(
                "bulletin-not-taken-for-close",
                "the bulletin of {when} has no label, and is not taken for the close",
                when=when,
            )
        )
    return Bulletin(
        day=stamp.date(),
        row=row["row"],
        label="close" if is_close else "poll",
        stamp=stamp.replace(tzinfo=None),
        value=row["sell"],
    )


def _stopped(upload: Upload, row: Row, cause: Text) -> BadRow | None:
    if _has_other_label(row):
        skip_row(upload, row, cause)
    return bad_day("stamp")(row, cause)


def _is_web_row(cells: Sequence[Cell]) -> bool:
    return len(cells) >= len(_WEB_HEADER) and bool(re.fullmatch(r"[AB] [A-Z]{3}", f"{cells[2]} {cells[3]}".strip()))


def _web_date(cell: Cell) -> Cell:
    """Turns DDMMYYYY into an ISO date, even if Excel has dropped its leading zero."""
    digits = str(cell).strip()
    if not re.fullmatch(r"\d{7,8}", digits):
        return cell
    digits = digits.zfill(8)
    return f"{digits[4:]}-{digits[2:4]}-{digits[:2]}"


def _web_rows(upload: Upload) -> Grid | None:
    """The rows of the web page's CSV, with the header that it lacks. None if the file has another layout."""
    if not any(_is_web_row(cells) for _, cells in grid_of(upload.content, 5)):
        return None
    grid = grid_of(upload.content)
    while not any(character.isdigit() for character in str(grid[0][1][0])) and not _is_web_row(grid[0][1]):
        number, _ = grid.pop(0)
        upload.account.add_rows([number], LEFT_OUT, TITLE_OR_HEADER)  # that someone added
    currencies = sorted({str(cells[3]).strip() for _, cells in grid if _is_web_row(cells)})
    if "USD" not in currencies:
        raise FileError(
            message(
                "ptax-other-currencies",
                "the file holds the rates of {currencies}, not of the US dollar",
                currencies=joined(currencies[:5]),
            )
        )
    return [(SUPPLIED_ROW, _WEB_HEADER), *((number, [_web_date(cells[0]), *cells[1:]]) for number, cells in grid)]


def _shows_dollar(upload: Upload, headers: set[str]) -> bool:
    """Whether a table has the Bank's own headers, a currency or a telling name. Any currency has `data` and `venda`."""
    return bool(headers & _TELLING_HEADERS or set(slug(upload.name).split("-")) & _TELLING_WORDS)


def parse_ptax(upload: Upload) -> Sequence[Fact]:
    """Reads PTAX bulletins. A file of SGS's series 1 is accepted too, and is stored as that series."""
    document = json_document(upload.content)
    if isinstance(document, list) or (document is None and sgs.is_sgs_table(upload.content)):
        return sgs.parse(sgs.DOLLAR, upload)
    stop = partial(_stopped, upload)
    if document is not None:
        records = records_at(document, "value")
        build = partial(_bulletin, upload, is_labelled=any("tipoBoletim" in record for record in records))
        rows = read_records(records, _COLUMNS, build, upload=upload, bad_row=stop)
    else:
        refuse_if_cut_short(upload.content)
        headers = headers_of(upload.content, _COLUMNS)
        build = partial(_bulletin, upload, is_labelled=bool({"tipoboletim", "label"} & headers))
        if web_rows := _web_rows(upload):
            rows = read_rows(web_rows, _COLUMNS, build, upload=upload, bad_row=stop)
        else:
            rows = read_table(upload, _COLUMNS, build, bad_row=stop)
            if not (upload.is_kind_stated or _shows_dollar(upload, headers)):
                raise UnnamedSeriesError
    bulletins = [row for row in with_good_rows(rows) if isinstance(row, Bulletin)]
    # The Bank has published the same close twice. Closes that differ are left for the gate.
    distinct: dict[tuple[str, Decimal], Bulletin] = {}
    repeats = {}
    for bulletin in bulletins:
        if distinct.setdefault((bulletin.key, bulletin.value), bulletin) is not bulletin:
            repeats[RowPlace(bulletin.sheet, bulletin.row)] = _REPEATED
    if repeats:
        upload.account.leave_out(repeats)
    return [*distinct.values(), *(row for row in rows if isinstance(row, BadRow))]


def _benchmark(catalog: Catalog, row: Bulletin | Observation) -> Benchmark | None:
    if isinstance(row, Observation):
        return sgs.DOLLAR.benchmark
    return None if row.is_stamped else _DAILY_RATE  # a bulletin's own time shows that it is no mean


PTAX = Source(
    name="ptax",
    title=marked("BCB PTAX"),
    credit=marked("Banco Central do Brasil"),
    feed=Feed(
        publisher="ptax",
        url=PTAX_URL,
        fetch=fetch_ptax,
        brings="days",
        cadence=Cadence(
            cron="20 13,14,16,18 * * 1-5",
            reason="The close comes just after 13:00, and has come as late as 17:51.",  # not shown
        ),
        good_for=timedelta(minutes=5),
        look_back=BILLING_WINDOW,
        every_day=EveryDay(sort=Bulletin, topic="close", schedule="daily"),
    ),
    parse=parse_ptax,
    benchmark=_benchmark,
    page="https://www.bcb.gov.br/estabilidadefinanceira/historicocotacoes",
    download=marked("the US dollar's closing rates for a period"),
    gate=GateRules(norm=sgs.rate_norm, checks=dollar_checks),
    feeds=sgs.is_ptax_rate,
    feeds_every_assessment=True,  # any deal may be priced in another currency
    stale_after=timedelta(days=5),
    formats="JSON, CSV export, the web page's CSV",
)
