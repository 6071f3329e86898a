"""FRED and EIA: public stand-ins for licensed benchmarks."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from baliza.catalog.bounds import is_outright
from baliza.catalog.entries import Input, Range
from baliza.catalog.model import Catalog
from baliza.errors import BlockedError, FetchError, FileError
from baliza.intake.benchmarks import Benchmark
from baliza.intake.files.cells import Sheet
from baliza.intake.files.open_file import is_workbook, workbook_sheets
from baliza.intake.reader import Column, Row, Upload, between, read_rows, read_table
from baliza.messages import joined, marked, message
from baliza.names import slug
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import BILLING_WINDOW, Cadence, Feed, Source
from baliza.sources.http import Client, Download, HangError, status_of
from baliza.sources.shared.histories import (
    Grid,
    bad_day,
    headers_of,
    refuse_if_cut_short,
    with_good_rows,
)
from baliza.sources.shared.second_routes import route_check, stored_value

FRED_URL = "https://fred.stlouisfed.org"
EIA_URL = "https://www.eia.gov"
_HEADER_ONLY = re.compile(rb"(observation_date|DATE),\w+\s*")
_SPOT_WORKBOOK = "PET_PRI_SPT_S1_D.xls"
_PER_GALLON = between("0.1", 15)
_DATE = Column("date", "date", "observation_date, data, sourcekey", "value", of_history=True)  # not shown
_OF_ONE_ADDRESS = range(400, 500)  # HTTP statuses which show that the site is up
# The series of EIA's spot workbook, with their plausible ranges in its units.
EIA_SPOT: dict[str, Range] = {
    "RWTC": between(-60, 400),  # WTI settled below zero on 2020-04-20
    "RBRTE": between(1, 400),
    "EER_EPMRU_PF4_Y35NY_DPG": _PER_GALLON,  # conventional gasoline, New York Harbor
    "EER_EPMRU_PF4_RGC_DPG": _PER_GALLON,  # conventional gasoline, Gulf coast
    "EER_EPMRR_PF4_Y05LA_DPG": _PER_GALLON,  # RBOB, Los Angeles
    "EER_EPD2F_PF4_Y35NY_DPG": _PER_GALLON,  # heating oil, New York Harbor
    "EER_EPD2DXL0_PF4_Y35NY_DPG": _PER_GALLON,  # ULSD, New York Harbor
    "EER_EPD2DXL0_PF4_RGC_DPG": _PER_GALLON,  # ULSD, Gulf coast
    "EER_EPD2DC_PF4_Y05LA_DPG": _PER_GALLON,  # CARB diesel, Los Angeles
    "EER_EPJK_PF4_RGC_DPG": _PER_GALLON,  # jet fuel, Gulf coast
    "EER_EPLLPA_PF4_Y44MB_DPG": _PER_GALLON,  # propane, Mont Belvieu
}


class _StandIn(NamedTuple):
    """The catalog input that a FRED or EIA series stands in for."""

    input: str
    times: Decimal  # the factor to the input's unit
    is_monthly: bool
    is_outright: bool
    other_route: str  # the other publisher's id for the same figures, if it has one


@lru_cache(maxsize=4)
def _stand_ins_by_id(catalog: Catalog) -> dict[str, _StandIn]:
    found = {}
    for name, entry in catalog.data.inputs.items():
        if stand_in := entry.stand_in:
            for series, other in ((stand_in.fred, stand_in.eia), (stand_in.eia, stand_in.fred)):
                found[series] = _StandIn(
                    input=name,
                    times=stand_in.times,
                    is_monthly=stand_in.frequency == "monthly",
                    is_outright=is_outright(catalog.data, name),
                    other_route=other,
                )
    return found


def _ranges_by_id(catalog: Catalog, publisher: str) -> dict[str, Range | None]:
    """Each of a publisher's ids that the catalog uses, with its plausible range in the publisher's unit."""
    found: dict[str, Range | None] = {}
    for name, entry in catalog.data.inputs.items():
        if entry.stand_in and (series := getattr(entry.stand_in, publisher)):
            found[series] = None
            if bounds := catalog.bounds(name, entry.unit):
                low, high = bounds
                found[series] = (low / entry.stand_in.times, high / entry.stand_in.times)
    return found


def _fetch_each(client: Client, paths: dict[str, str]) -> Iterator[Download]:
    """Downloads each path. Errors are raised at the end, so that a failed series does not hold back the others."""
    failures: list[FetchError] = []
    are_all_empty = True
    for name, path in paths.items():
        try:
            download = client.need(name, path)
            if not _HEADER_ONLY.fullmatch(download.content):
                are_all_empty = False
                yield download
        except (BlockedError, HangError):
            raise
        except FetchError as error:
            failures.append(error)
            if len(failures) == 2 and not any(status_of(failure) in _OF_ONE_ADDRESS for failure in failures):
                break  # the site itself is down
    if failures:
        raise FetchError(joined((failure.reason for failure in failures), "; "))
    if paths and are_all_empty:
        raise FetchError(
            message("series-all-empty", "{url}: every series came as a header with no rows", url=client.base)
        )


def fetch_fred(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    ids = _ranges_by_id(catalog, "fred")
    paths = {f"{series}_from_{first}.csv": f"graph/fredgraph.csv?id={series}&cosd={first}" for series in ids}
    return _fetch_each(client, paths)


def fetch_eia(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    """Downloads the spot workbook, and then a workbook for each series in use that the spot workbook lacks."""
    spot = client.get(_SPOT_WORKBOOK, f"dnav/pet/xls/{_SPOT_WORKBOOK}", absent=[404])
    if spot:
        yield spot
    paths = {}
    for series in _ranges_by_id(catalog, "eia"):
        if not (spot and series in EIA_SPOT):
            section = "ng" if series.startswith("RNG") else "pet"
            paths[f"{series}d.xls"] = f"dnav/{section}/hist_xls/{series}d.xls"
    yield from _fetch_each(client, paths)


def _benchmark(catalog: Catalog, row: Observation) -> Benchmark:
    stand_in = _stand_ins_by_id(catalog).get(row.series)
    if stand_in and stand_in.is_monthly:
        return Benchmark(row.series, "monthly", is_outright=True, has_only_firsts=True)
    is_price = stand_in is None or stand_in.is_outright
    return Benchmark(row.series, "daily", is_outright=is_price, means=("weekly", "monthly"))


def _series_rows(upload: Upload, series: str, value: Column, sheet: Sheet | None = None) -> list[Observation | BadRow]:
    """Reads one series' column on its own, so that a bad cell stops no other series' day."""
    columns = [_DATE, value]

    def build(row: Row) -> Observation | BadRow | None:
        if row[series] is None:
            return None
        return Observation(day=row["date"], row=row["row"], series=series, value=row[series])

    stop = bad_day("date", part=series)
    if sheet is None:
        return read_table(upload, columns, build, bad_row=stop)
    return read_rows(sheet.rows, columns, build, upload=upload, bad_row=stop, sheet=sheet.name)


def _value_column(series: str, plausible: Range | None, header: str = "") -> Column:
    return Column(series, "number", header, "header", plausible, marks_gaps=True, of_history=True)


def _fred_headers(content: bytes) -> set[str]:
    if not is_workbook(content):
        return headers_of(content, [_DATE])
    tops = (cells for sheet in workbook_sheets(content) for _, cells in sheet.rows[:20])
    return {slug(str(cell)).replace("-", "") for cells in tops for cell in cells}


def parse_fred(upload: Upload) -> list[Observation | BadRow]:
    ids = _ranges_by_id(upload.catalog, "fred")
    refuse_if_cut_short(upload.content)
    headers = _fred_headers(upload.content)
    header_by_series = {series: series for series in ids if slug(series).replace("-", "") in headers}
    if not header_by_series and "value" in headers:
        # The older bulk layout calls its column VALUE, so only the file's name says what it holds.
        in_name = set(re.split(r"[^A-Z0-9]", upload.name.upper()))
        header_by_series = {series: "value" for series in ids if series in in_name}
        if len(header_by_series) > 1:
            raise FileError(
                message(
                    "fred-name-ambiguous",
                    "the file does not say which series it holds, and its name gives more than one",
                )
            )
    if not header_by_series:
        raise FileError(
            message(
                "fred-series-absent",
                "it has no values under a column, or a file name, that is one of {ids}",
                ids=joined(ids),
            )
        )
    found = []
    for series, header in header_by_series.items():
        found += _series_rows(upload, series, _value_column(series, ids[series], header))
    return with_good_rows(found)


def _refuse_other_frequencies(sheets: Sequence[Sheet]) -> None:
    """Refuses EIA's weekly, monthly and annual workbooks. They have the daily ids, so only their first sheet tells."""
    for sheet in sheets:
        column = None
        for _, cells in sheet.rows[:60]:
            words = [slug(str(cell)) for cell in cells]
            if "frequency" in words:
                column = words.index("frequency")
            elif column is not None and column < len(words):
                is_of_data_sheet = any(word.startswith("data-") for word in words[:column])
                if is_of_data_sheet and words[column] != "daily":
                    raise FileError(
                        message(
                            "eia-other-frequency",
                            "the workbook's frequency is {frequency}; download the daily one",
                            frequency=str(cells[column]),
                        )
                    )


def parse_eia(upload: Upload) -> list[Observation | BadRow]:
    ids = {**EIA_SPOT, **_ranges_by_id(upload.catalog, "eia")}
    if not is_workbook(upload.content):
        raise FileError(message("eia-not-workbook", "the file is not an Excel workbook"))
    sheets = [sheet for sheet in workbook_sheets(upload.content) if not sheet.hidden]
    _refuse_other_frequencies(sheets)
    found = []
    has_series = False
    for sheet in sheets:
        keys = next((cells for _, cells in sheet.rows[:5] if cells[0] == "Sourcekey"), ())
        rows = [(number, cells) for number, cells in sheet.rows if cells[0] != "Date"]  # the row of descriptions
        for at, series in enumerate(map(str, keys)):
            if series in ids:
                has_series = True
                # A row ends at its last filled cell.
                own: Grid = [(number, [cells[0], cells[at] if at < len(cells) else ""]) for number, cells in rows]
                found += _series_rows(upload, series, _value_column(series, ids[series]), Sheet(sheet.name, own))
    if not has_series:
        raise FileError(message("eia-series-absent", "no sheet has a Sourcekey row with one of {ids}", ids=joined(ids)))
    return with_good_rows(found)


def _norm(norms: Norms, row: Observation) -> Norm:
    stand_in = _stand_ins_by_id(norms.catalog).get(row.series)
    if stand_in is None:
        return Norm(row.value, EIA_SPOT[row.series])
    return norms.of_input(stand_in.input, row.value, stand_in.times)


def _route_checks(batch: Batch, columns: Columns) -> list[Check]:
    stand_in_by_id = _stand_ins_by_id(batch.catalog)

    def other_value(row: Observation) -> Decimal | None:
        stand_in = stand_in_by_id.get(row.series)
        return stored_value(batch, stand_in.other_route, row) if stand_in and stand_in.other_route else None

    return [route_check(batch, columns, other_value)]


_GATE = GateRules(norm=_norm, checks=_route_checks, part=attrgetter("series"))


def _has_stand_in(name: str, entry: Input) -> bool:
    return entry.stand_in is not None


FRED = Source(
    name="fred",
    title=marked("FRED stand-ins"),
    credit=marked("FRED, Federal Reserve Bank of St. Louis"),
    feed=Feed(
        publisher="fred",
        url=FRED_URL,
        fetch=fetch_fred,
        brings="onwards",
        cadence=Cadence(cron="0 15 * * 1-5", reason="Its daily prices arrive up to a week late."),  # not shown
        good_for=timedelta(hours=3),
        look_back=BILLING_WINDOW,
    ),
    parse=parse_fred,
    benchmark=_benchmark,
    download=marked("a series' CSV or Excel file, in its own units and frequency"),
    gate=_GATE,
    feeds=_has_stand_in,
    known_within=timedelta(days=14),
    stale_after=timedelta(days=12),
    formats="CSV, Excel",
)
EIA = Source(
    name="eia",
    title=marked("EIA spot prices"),
    credit=marked("US Energy Information Administration"),
    feed=Feed(
        publisher="eia",
        url=EIA_URL,
        fetch=fetch_eia,
        brings="everything",
        cadence=Cadence(cron="10 15 * * 3,4", reason="EIA releases a week of prices on Wednesday."),  # not shown
        good_for=timedelta(days=1),
    ),
    parse=parse_eia,
    benchmark=_benchmark,
    page=f"{EIA_URL}/dnav/pet/pet_pri_spt_s1_d.htm",
    download=marked("the daily history of spot prices, as XLS"),
    gate=_GATE,
    second_route_of="fred",
    feeds=_has_stand_in,
    known_within=timedelta(days=14),
    stale_after=timedelta(days=12),
    formats="XLS",
    unverified="The spot workbook's address",
)
