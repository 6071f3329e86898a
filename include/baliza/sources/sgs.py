"""Banco Central's SGS: IGP-M, IPCA, and series 1 as a second route to the PTAX close."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

from baliza.catalog.entries import Input
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError, UnnamedSeriesError
from baliza.intake.account import LEFT_OUT
from baliza.intake.benchmarks import Benchmark
from baliza.intake.files.cells import Cell
from baliza.intake.reader import Column, Row, Upload, between, read_rows, read_table
from baliza.messages import Text, marked, message, term
from baliza.names import slug
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Bulletin, Observation
from baliza.records.quarantine import BadRow
from baliza.sources import ipeadata
from baliza.sources.declaration import BILLING_WINDOW, Cadence, EveryDay, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import (
    Grid,
    bad_day,
    grid_of,
    headers_of,
    refuse_if_cut_short,
    with_good_rows,
)
from baliza.sources.shared.indexes import FIRST_MONTH, INDEX_GATE, monthly_rate, rate_column
from baliza.sources.shared.json_files import SERVICE_ERROR, json_document, read_records, records_at
from baliza.sources.shared.reference_tables import TITLE_OR_HEADER
from baliza.sources.shared.second_routes import SGS_DOLLAR, dollar_checks

URL = "https://api.bcb.gov.br/dados/serie"
_NO_VALUES = b"Value(s) not found"
_TITLE = re.compile(r"\s*(\d{1,6})\s+-\s+\S")  # the web page heads a column with the series' code and title
_CODE_IN_NAME = re.compile(r"(?:^|-)sgs-?(\d+)(?:-|$)")
_YEAR = re.compile(r"(19|20)\d\d")
_DOLLAR_RANGE = between("0.5", 20)
_PAGE = "https://www3.bcb.gov.br/sgspub"
_OF_OTHER_SERIES = message("row-of-other-series", "only another series has a value on that date")
_SOURCE_LINE = message("row-names-source", "it names the source")


class SgsSeries(NamedTuple):
    """One of SGS's series."""

    code: int
    title: str
    stored_as: str
    word: str  # what a file's name or header may call the series
    is_monthly: bool = True

    @property
    def benchmark(self) -> Benchmark:
        if self.is_monthly:
            return Benchmark(term(self.title), "monthly")
        return Benchmark(term(self.title), "daily", means=("monthly",))


DOLLAR = SgsSeries(
    code=1,
    title=marked("the dollar's sell rate"),
    stored_as=SGS_DOLLAR,
    word="ptax",
    is_monthly=False,
)
_IGPM = SgsSeries(code=189, title=marked("IGP-M"), stored_as="index.igpm", word="igpm")
_IPCA = SgsSeries(code=433, title=marked("IPCA"), stored_as="index.ipca", word="ipca")
_ALL = (DOLLAR, _IGPM, _IPCA)


def _window(client: Client, series: SgsSeries, name: str, first: date, last: date) -> Iterator[Download]:
    path = f"bcdata.sgs.{series.code}/dados?formato=json&dataInicial={first:%d/%m/%Y}&dataFinal={last:%d/%m/%Y}"
    download = client.get(name, path, absent=[404], absent_says=_NO_VALUES)
    # A cache has served the same words under 200.
    if download and _NO_VALUES not in download.content and download.content.strip() != b"[]":
        yield download


def fetch_index(series: SgsSeries, client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    return _window(client, series, f"{series.word}.json", FIRST_MONTH, last)


def fetch_dollar(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    """Downloads a year at a time, since SGS refuses more than ten years of a daily series."""
    for year in range(first.year, last.year + 1):
        start = max(first, date(year, 1, 1))
        end = min(last, date(year, 12, 31))
        yield from _window(client, DOLLAR, f"sgs_1_{start}_{end}.json", start, end)


def _titled_columns(cells: Sequence[Cell]) -> dict[int, int]:
    """The position of each series' column, by its code."""
    return {int(found[1]): at for at, cell in enumerate(cells) if (found := _TITLE.match(str(cell)))}


def _is_page_header(cells: Sequence[Cell]) -> bool:
    return slug(str(cells[0])) in ("data", "date") and bool(_titled_columns(cells))


def _page_rows(upload: Upload, series: SgsSeries) -> Grid | None:
    """One series' rows from the web page's file, which may hold several. None if the file has another layout."""
    if not any(_is_page_header(cells) for _, cells in grid_of(upload.content, 20)):
        return None
    grid = grid_of(upload.content)
    start = next(at for at, (_, cells) in enumerate(grid) if _is_page_header(cells))
    (header_row, header), *body = grid[start:]
    positions = _titled_columns(header)
    if series.code not in positions:
        found = str(header[min(positions.values())])[:90]
        raise FileError(
            message(
                "sgs-other-series",
                "the file holds the series {found!r}, and {title} is series {number}",
                found=found,
                title=term(series.title),
                number=series.code,
            )
        )
    at = positions[series.code]
    upload.account.add_rows([number for number, _ in grid[:start]], LEFT_OUT, TITLE_OR_HEADER)
    rows: Grid = [(header_row, ["mês" if series.is_monthly else "data", "valor"])]
    for number, cells in body:
        value = cells[at] if at < len(cells) else ""
        if slug(str(cells[0])).startswith(("fonte", "source")):
            upload.account.add_rows([number], LEFT_OUT, _SOURCE_LINE)
        elif len(positions) > 1 and str(value).strip() == "-":
            upload.account.add_rows([number], LEFT_OUT, _OF_OTHER_SERIES)
        else:
            rows.append((number, [cells[0], value]))
    return rows


def is_sgs_table(content: bytes) -> bool:
    """Whether a CSV or workbook is in the layout of SGS's service or of its web page."""
    is_from_service = any([slug(str(cell)) for cell in cells] == ["data", "valor"] for _, cells in grid_of(content, 5))
    return is_from_service or any(_is_page_header(cells) for _, cells in grid_of(content, 20))


def _codes_in(name: str) -> set[int]:
    """The codes that a file's name gives after "sgs", as `bcdata.sgs.433.json` does. A year or a date is no code."""
    codes = _CODE_IN_NAME.findall(slug(name))
    return {int(code) for code in codes if not re.fullmatch(r"(19|20)\d\d(\d{4,})?", code)}


def _is_named_for(name: str, series: SgsSeries) -> bool:
    """Whether a file's name has the series' code, or is its word and years alone. `ipca_15.csv` is neither."""
    words = [
        word for word in slug(PurePath(name).stem).replace("igp-m", "igpm").split("-") if not _YEAR.fullmatch(word)
    ]
    has_code = _codes_in(name) == {series.code} or (series.is_monthly and str(series.code) in words)
    return has_code or words == [series.word]


def _check_name(upload: Upload, series: SgsSeries) -> None:
    """Refuses a file whose name gives another series. The service's replies do not say which series they hold."""
    words = slug(upload.name).replace("igp-m", "igpm")
    codes = {each.code for each in _ALL if each.word in words} | _codes_in(upload.name)
    if codes and series.code not in codes:
        raise FileError(
            message(
                "sgs-named-as-other-series",
                "the file does not say which series it holds, and its name says series {number}, not {title};"
                " load it as that kind, or rename it",
                number=min(codes),
                title=term(series.title),
            )
        )


def parse(series: SgsSeries, upload: Upload) -> list[Observation | BadRow]:
    aliases = f"valor, {series.word}_percent"  # not shown
    value = rate_column(aliases) if series.is_monthly else Column("value", "number", aliases, "value", _DOLLAR_RANGE)
    columns = [Column("day", "date", "data, date"), Column("month", "month", "mês"), value]  # not shown

    def build(row: Row) -> Observation | BadRow:
        if not (row["day"] or row["month"]):
            raise BadValueError(message("sgs-row-undated", "it has no date"))
        rate = monthly_rate(row)
        return Observation(day=row["day"] or row["month"], row=row["row"], series=series.stored_as, value=rate)

    def stop(row: Row, cause: Text) -> BadRow | None:
        return bad_day("day" if row["day"] else "month")(row, cause)

    document = json_document(upload.content)
    if isinstance(document, dict):
        raise FileError(SERVICE_ERROR(said=str(document.get("erro") or document)[:200]))
    if document is None:
        refuse_if_cut_short(upload.content)
        if page := _page_rows(upload, series):
            return with_good_rows(read_rows(page, columns, build, upload=upload, bad_row=stop))
        if f"{series.word}percent" in headers_of(upload.content, columns):
            return with_good_rows(read_table(upload, columns, build, bad_row=stop))
    _check_name(upload, series)
    if document is None:
        rows = read_table(upload, columns, build, bad_row=stop)
    else:
        rows = read_records(records_at(document), columns, build, upload=upload, bad_row=stop)
    if not (upload.is_kind_stated or _is_named_for(upload.name, series)):
        raise UnnamedSeriesError
    return with_good_rows(rows)


def _parse_index(series: SgsSeries, second_route: ipeadata.IpeaSeries, upload: Upload) -> list[Observation | BadRow]:
    """Reads SGS's file of an index. Ipeadata's is accepted too, and is stored as that route's."""
    if ipeadata.is_ipeadata(upload.content):
        return ipeadata.parse(second_route, upload)
    return parse(series, upload)


def _benchmark(series: SgsSeries, catalog: Catalog, row: Observation) -> Benchmark:
    return series.benchmark


def rate_norm(norms: Norms, row: Bulletin | Observation) -> Norm:
    return norms.of_input("fx.usd-brl", row.value)


def is_ptax_rate(name: str, entry: Input) -> bool:
    return entry.feed in ("ptax-close", "ptax-by-13h")


IGPM = Source(
    name="igpm",
    title=marked("IGP-M"),
    credit=marked("FGV, through Banco Central's SGS"),
    feed=Feed(
        publisher="sgs",
        url=URL,
        fetch=partial(fetch_index, _IGPM),
        brings="everything",
        cadence=Cadence(
            cron="0 10 * * 1-5",
            reason="FGV releases it on the month's second-to-last business day.",  # not shown
        ),
        good_for=timedelta(hours=2),
    ),
    parse=partial(_parse_index, _IGPM, ipeadata.IGPM_SERIES),
    benchmark=partial(_benchmark, _IGPM),
    gate=INDEX_GATE,
    page=_PAGE,
    download=marked("the series 189, which is IGP-M's change in each month"),
    known_within=timedelta(days=5),
    serves_for=timedelta(days=60),
    stale_after=timedelta(days=64),
    formats="JSON, CSV, the web page's CSV",
    unverified="Both CSVs",
)
IPCA = Source(
    name="ipca",
    title=marked("IPCA"),
    credit=marked("IBGE, through Banco Central's SGS"),
    feed=Feed(
        publisher="sgs",
        url=URL,
        fetch=partial(fetch_index, _IPCA),
        brings="everything",
        cadence=Cadence(cron="5 10 * * 1-5", reason="IBGE releases it near the 10th."),  # not shown
        good_for=timedelta(hours=2),
    ),
    parse=partial(_parse_index, _IPCA, ipeadata.IPCA_SERIES),
    benchmark=partial(_benchmark, _IPCA),
    gate=INDEX_GATE,
    page=_PAGE,
    download=marked("the series 433, which is IPCA's change in each month"),
    known_within=timedelta(days=5),
    serves_for=timedelta(days=73),
    stale_after=timedelta(days=76),
    formats="JSON, CSV, the web page's CSV",
    unverified="Both CSVs",
)
PTAX_SGS = Source(
    name="ptax-sgs",
    title=marked("PTAX close by SGS"),
    credit=marked("Banco Central do Brasil"),
    feed=Feed(
        publisher="sgs",
        url=URL,
        fetch=fetch_dollar,
        brings="days",
        cadence=Cadence(
            cron="25 14,18 * * 1-5",
            reason="It stands in for the PTAX service, and checks it.",  # not shown
        ),
        good_for=timedelta(minutes=5),
        look_back=BILLING_WINDOW,
        every_day=EveryDay(sort=Observation, topic=SGS_DOLLAR, schedule="daily"),
    ),
    parse=partial(parse, DOLLAR),
    benchmark=partial(_benchmark, DOLLAR),
    page=_PAGE,
    download=marked("the series 1, which is the dollar's daily sell rate"),
    gate=GateRules(norm=rate_norm, checks=dollar_checks),
    second_route_of="ptax",
    feeds=is_ptax_rate,
    feeds_every_assessment=True,
    formats="JSON, CSV, the web page's CSV",
    unverified="Both CSVs; how soon after the close it appears",
)
