"""Ipeadata: a second route to IGP-M and IPCA, by its service or by its page's download."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError
from baliza.exact import rounded, trimmed
from baliza.intake.account import LEFT_OUT
from baliza.intake.benchmarks import Benchmark
from baliza.intake.files.cells import Cell, cell_at
from baliza.intake.reader import Column, LeftOut, Row, Upload, read_rows
from baliza.messages import Text, joined, marked, message
from baliza.records.benchmarks import IPEADATA, Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import Grid, grid_of, refuse_if_cut_short, with_good_rows
from baliza.sources.shared.indexes import FIRST_MONTH, INDEX_GATE, PUBLISHED_PLACES, monthly_rate, rate_column
from baliza.sources.shared.json_files import json_document, read_records, records_at
from baliza.sources.shared.reference_tables import TITLE_OR_HEADER

URL = "https://www.ipeadata.gov.br/api/odata4"
_CODE_IN_TITLE = re.compile(r" - ([A-Z][A-Z0-9]*_[A-Z0-9]+)\s*$")  # a download ends each column's title with it
# 2024.07 in a download, and a timestamp in a reply. A spreadsheet turns 2024.10 into 2024.1.
_MONTH = re.compile(r"(\d{4})(?:[.,](\d\d?)|-(\d\d)-01(?:T.*)?)")
_COLUMNS = [Column("month", "text", "VALDATA", "value"), rate_column("VALVALOR")._replace(need="header")]
_TOO_EARLY = message("index-before-1995", "no contract reaches back before 1995")
_HEADER_WITHIN = 20


class IpeaSeries(NamedTuple):
    code: str
    first_route: str  # the name that SGS's figures are stored under


IGPM_SERIES = IpeaSeries(code="IGP12_IGPMG12", first_route="index.igpm")
IPCA_SERIES = IpeaSeries(code="PRECOS12_IPCAG12", first_route="index.ipca")


def fetch(series: IpeaSeries, client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    yield client.need(f"{series.code}.json", f"ValoresSerie(SERCODIGO='{series.code}')")


def _coded_columns(cells: Sequence[Cell]) -> dict[str, int]:
    return {found[1]: at for at, cell in enumerate(cells) if (found := _CODE_IN_TITLE.search(str(cell)))}


def is_ipeadata(content: bytes) -> bool:
    document = json_document(content)
    if document is None:
        return any(_coded_columns(cells) for _, cells in grid_of(content, _HEADER_WITHIN))
    return isinstance(document, dict) and b"SERCODIGO" in content


def _refuse_others(series: IpeaSeries, codes: list[str]) -> FileError:
    return FileError(
        message(
            "ipeadata-other-series",
            "the file holds Ipeadata's {found}, and the monthly change is its series {code}",
            found=joined(codes[:5]),
            code=series.code,
        )
    )


def _download_rows(series: IpeaSeries, upload: Upload) -> Grid:
    """One series' rows from the page's download, which may hold several."""
    grid = grid_of(upload.content)
    start = next((at for at, (_, cells) in enumerate(grid[:_HEADER_WITHIN]) if _coded_columns(cells)), None)
    positions = {} if start is None else _coded_columns(grid[start][1])
    # A title that was split at its commas would put its code over another series' rates.
    if not positions or sorted(positions.values()) != list(range(1, len(positions) + 1)):
        raise FileError(message("not-ipeadata", "each column's title must end with the code of its Ipeadata series"))
    if series.code not in positions:
        raise _refuse_others(series, list(positions))
    upload.account.add_rows([number for number, _ in grid[:start]], LEFT_OUT, TITLE_OR_HEADER)
    (header_row, _), *body = grid[start:]
    at = positions[series.code]
    return [(header_row, ["month", "value"]), *((number, [cells[0], cell_at(cells, at)]) for number, cells in body)]


def _month_of(row: Row) -> date:
    found = _MONTH.fullmatch(row["month"] or "")
    number = int((found[2] or found[3]).ljust(2, "0")) if found else 0
    if not (found and 1 <= number <= 12):
        raise BadValueError(message("ipeadata-not-a-month", "{text!r} is not a month", text=(row["month"] or "")[:40]))
    month = date(int(found[1]), number, 1)
    if month < FIRST_MONTH:
        raise LeftOut(_TOO_EARLY)
    return month


def _stopped(row: Row, cause: Text) -> BadRow | None:
    try:
        return BadRow(day=_month_of(row), row=row["row"], cause=cause)
    except ValueError:
        return None


def parse(series: IpeaSeries, upload: Upload) -> list[Observation | BadRow]:
    def build(row: Row) -> Observation | BadRow | None:
        month = _month_of(row)
        if row["value"] is None:
            return None
        # FGV and IBGE publish two decimals, and contracts use those.
        rate = trimmed(rounded(monthly_rate(row), PUBLISHED_PLACES))
        return Observation(day=month, row=row["row"], series=series.first_route + IPEADATA, value=rate)

    document = json_document(upload.content)
    if document is None:
        refuse_if_cut_short(upload.content)
        rows = _download_rows(series, upload)
        return with_good_rows(read_rows(rows, _COLUMNS, build, upload=upload, bad_row=_stopped))
    records = records_at(document, "value")
    if others := sorted({str(record.get("SERCODIGO")) for record in records} - {series.code}):
        raise _refuse_others(series, others)
    return with_good_rows(read_records(records, _COLUMNS, build, upload=upload, bad_row=_stopped))


def _benchmark(catalog: Catalog, row: Observation) -> Benchmark:
    return Benchmark(row.series, "monthly")


_FEED = Feed(
    publisher="ipeadata",
    url=URL,
    fetch=partial(fetch, IGPM_SERIES),
    brings="everything",
    cadence=Cadence(cron="20 10 * * 1-5", reason="It stands in for SGS, and checks it."),  # not shown
    good_for=timedelta(hours=2),
)
IGPM = Source(
    name="igpm-ipeadata",
    title=marked("IGP-M by Ipeadata"),
    credit=marked("FGV, through Ipeadata"),
    feed=_FEED,
    parse=partial(parse, IGPM_SERIES),
    benchmark=_benchmark,
    gate=INDEX_GATE,
    second_route_of="igpm",
    page="https://www.ipeadata.gov.br",
    download=marked("the series IGP12_IGPMG12, which is IGP-M's change in each month"),
    known_within=timedelta(days=5),
    serves_for=timedelta(days=60),
    formats="JSON, the page's CSV or Excel",
    unverified="All of it; how soon after the release it appears",
)
IPCA = replace(
    IGPM,
    name="ipca-ipeadata",
    title=marked("IPCA by Ipeadata"),
    credit=marked("IBGE, through Ipeadata"),
    feed=replace(_FEED, fetch=partial(fetch, IPCA_SERIES)),
    parse=partial(parse, IPCA_SERIES),
    second_route_of="ipca",
    download=marked("the series PRECOS12_IPCAG12, which is IPCA's change in each month"),
    serves_for=timedelta(days=73),
)
