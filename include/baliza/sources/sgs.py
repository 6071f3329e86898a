"""Banco Central's SGS: IGP-M, IPCA, and series 1 as a second route to the PTAX close."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from baliza.catalog.entries import Input, Range
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError
from baliza.intake.files.cells import Cell
from baliza.intake.reader import Column, Row, Upload, between, read_rows, read_table
from baliza.messages import Reason, Text, marked, message, term
from baliza.names import slug
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, one_of, within
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Bulletin, Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import BILLING_WINDOW, Cadence, EveryDay, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import (
    Grid,
    bad_day,
    grid_of,
    headers_of,
    is_monthly,
    refuse_if_cut_short,
    with_good_rows,
)
from baliza.sources.shared.json_files import SERVICE_ERROR, json_document, read_records, records_at
from baliza.sources.shared.second_routes import SGS_DOLLAR, dollar_checks, stored_value

URL = "https://api.bcb.gov.br/dados/serie"
_NO_VALUES = b"Value(s) not found"
_TITLE = re.compile(r"\s*(\d{1,6})\s+-\s+\S")  # the web page heads a column with the series' code and title
_CODE_IN_NAME = re.compile(r"(?:^|-)sgs-?(\d+)(?:-|$)")
_FEWEST_MONTHS_ALIKE = 3


class SgsSeries(NamedTuple):
    """One of SGS's series."""

    code: int
    title: str
    stored_as: str
    plausible: Range
    word: str  # what a file's name or header may call the series
    is_monthly: bool = True


DOLLAR = SgsSeries(
    code=1,
    title=marked("the dollar's sell rate"),
    stored_as=SGS_DOLLAR,
    plausible=between("0.5", 20),
    word="ptax",
    is_monthly=False,
)
_IGPM = SgsSeries(code=189, title=marked("IGP-M"), stored_as="index.igpm", plausible=between(-10, 90), word="igpm")
_IPCA = SgsSeries(code=433, title=marked("IPCA"), stored_as="index.ipca", plausible=between(-10, 90), word="ipca")
_ALL = (DOLLAR, _IGPM, _IPCA)


def _window(client: Client, series: SgsSeries, name: str, first: date, last: date) -> Iterator[Download]:
    path = f"bcdata.sgs.{series.code}/dados?formato=json&dataInicial={first:%d/%m/%Y}&dataFinal={last:%d/%m/%Y}"
    download = client.get(name, path, absent=[404], absent_says=_NO_VALUES)
    # A cache has served the same words under 200.
    if download and _NO_VALUES not in download.content and download.content.strip() != b"[]":
        yield download


def fetch_index(series: SgsSeries, client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    # A contract may have any base month, so take all since the real was introduced.
    return _window(client, series, f"{series.word}.json", date(1995, 1, 1), last)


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


def _page_rows(content: bytes, series: SgsSeries) -> Grid | None:
    """One series' rows from the web page's file, which may hold several. None if the file has another layout."""
    if not any(_is_page_header(cells) for _, cells in grid_of(content, 20)):
        return None
    grid = grid_of(content)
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
    rows: Grid = [(header_row, ["mês" if series.is_monthly else "data", "valor"])]
    for number, cells in body:
        value = cells[at] if at < len(cells) else ""
        is_gap = len(positions) > 1 and str(value).strip() == "-"  # another series has a value on that date
        if not (is_gap or slug(str(cells[0])).startswith(("fonte", "source"))):
            rows.append((number, [cells[0], value]))
    return rows


def is_sgs_table(content: bytes) -> bool:
    """Whether a CSV or workbook is in the layout of SGS's service or of its web page."""
    is_from_service = any([slug(str(cell)) for cell in cells] == ["data", "valor"] for _, cells in grid_of(content, 5))
    return is_from_service or any(_is_page_header(cells) for _, cells in grid_of(content, 20))


def _refuse_other_name(name: str, series: SgsSeries) -> None:
    """Refuses a file whose name gives another series. The service's replies do not say which series they hold."""
    words = slug(name).replace("igp-m", "igpm")
    codes = {each.code for each in _ALL if each.word in words}
    codes |= {int(code) for code in _CODE_IN_NAME.findall(words) if not re.fullmatch(r"(19|20)\d\d(\d{4,})?", code)}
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
    columns = [  # not shown
        Column("day", "date", "data, date"),
        Column("month", "month", "mês"),
        Column("value", "number", f"valor, {series.word}_percent", "value", series.plausible),
    ]

    def build(row: Row) -> Observation | BadRow:
        if not (row["day"] or row["month"]):
            raise BadValueError(message("sgs-row-undated", "it has no date"))
        return Observation(day=row["day"] or row["month"], row=row["row"], series=series.stored_as, value=row["value"])

    def stop(row: Row, cause: Text) -> BadRow | None:
        return bad_day("day" if row["day"] else "month")(row, cause)

    document = json_document(upload.content)
    if isinstance(document, dict):
        raise FileError(SERVICE_ERROR(said=str(document.get("erro") or document)[:200]))
    if document is not None:
        _refuse_other_name(upload.name, series)
        rows = read_records(records_at(document), columns, build, upload=upload, bad_row=stop)
    elif page := _page_rows(upload.content, series):
        refuse_if_cut_short(upload.content)
        rows = read_rows(page, columns, build, upload=upload, bad_row=stop)
    else:
        if f"{series.word}percent" not in headers_of(upload.content, columns):
            _refuse_other_name(upload.name, series)
        refuse_if_cut_short(upload.content)
        rows = read_table(upload, columns, build, bad_row=stop)
    _check_frequency(series, [row.day for row in rows])
    return with_good_rows(rows)


def _check_frequency(series: SgsSeries, days: Sequence[date]) -> None:
    title = term(series.title)
    if series.is_monthly and sum(day.day != 1 for day in days) * 2 > len(days):
        raise FileError(
            message(
                "sgs-not-monthly",
                "the file is not dated by months, as {title} is; it may be a daily series",
                title=title,
            )
        )
    if not series.is_monthly and is_monthly(days, fewest=2):
        raise FileError(
            message("sgs-not-daily", "the file is dated by months, and {title} is a daily series", title=title)
        )


def rate_norm(norms: Norms, row: Bulletin | Observation) -> Norm:
    return norms.of_input("fx.usd-brl", row.value)


def is_ptax_rate(name: str, entry: Input) -> bool:
    return entry.feed in ("ptax-close", "ptax-by-13h")


def _index_norm(norms: Norms, row: Observation) -> Norm:
    if row.series in norms.catalog.data.inputs:
        return norms.of_input(row.series, row.value)
    return Norm(row.value, norms.catalog.bounds(row.series, "pct"))


def _index_checks(other: SgsSeries, batch: Batch, columns: Columns) -> list[Check]:
    shared = [(row.value, stored_value(batch, other.stored_as, row)) for row in batch.rows]
    alike = [value == others for value, others in shared if others is not None]
    is_the_other = len(alike) >= _FEWEST_MONTHS_ALIKE and all(alike)
    columns["day_of_month"] = [row.day.day for row in batch.rows]
    columns["is_other_index"] = [int(is_the_other)] * len(batch.rows)
    columns["other_index"] = [other.title] * len(batch.rows)
    return [
        one_of(
            message("index-dated-first", "months are dated the 1st"),
            "day_of_month",
            [1],
            found=message("index-dated-otherwise", "a month that is not dated the 1st"),
            says=Reason("day-not-first-of-month", "{day} is not the first of a month"),
        ),
        within(
            message("index-is-own", "it is not the other index"),
            "is_other_index",
            high=0,
            found=message("index-is-other", "the other index's figures"),
            says=Reason("index-repeats-other", "the file repeats the stored {other_index}"),
        ),
    ]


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
    parse=partial(parse, _IGPM),
    gate=GateRules(norm=_index_norm, checks=partial(_index_checks, _IPCA)),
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
    parse=partial(parse, _IPCA),
    gate=GateRules(norm=_index_norm, checks=partial(_index_checks, _IGPM)),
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
    gate=GateRules(norm=rate_norm, checks=dollar_checks),
    second_route_of="ptax",
    feeds=is_ptax_rate,
    feeds_every_assessment=True,
    formats="JSON, CSV, the web page's CSV",
    unverified="Both CSVs; how soon after the close it appears",
)
