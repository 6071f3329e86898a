"""FRED and EIA: public stand-ins for licensed benchmarks."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache

from baliza.catalog.entries import Input, Range
from baliza.catalog.model import Catalog
from baliza.errors import BlockedError, FetchError, FileError
from baliza.intake.grids import is_workbook, workbook_sheets
from baliza.intake.reader import Column, Row, Upload, read_rows, read_table
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.sources.declaration import BILLING_WINDOW, Cadence, Feed, Source
from baliza.sources.http import Client, Download

FRED_URL = "https://fred.stlouisfed.org"
EIA_URL = "https://www.eia.gov"
_HEADER_ONLY = re.compile(rb"(observation_date|DATE),\w+\s*")


def stand_ins(catalog: Catalog, publisher: str) -> dict[str, Range | None]:
    """Each of a publisher's ids that the catalog uses, with its plausible range in the publisher's unit."""
    found: dict[str, Range | None] = {}
    for name, entry in catalog.data.inputs.items():
        if entry.stand_in and (series := getattr(entry.stand_in, publisher)):
            found[series] = None
            if bounds := catalog.bounds(name, entry.unit):
                low, high = bounds
                found[series] = (low / entry.stand_in.times, high / entry.stand_in.times)
    return found


def _each(client: Client, paths: dict[str, str]) -> Iterator[Download]:
    """One series that fails does not hold back the others."""
    failures = []
    for name, path in paths.items():
        try:
            download = client.need(name, path)
            if not _HEADER_ONLY.fullmatch(download.content):
                yield download
        except BlockedError:
            raise
        except FetchError as error:
            failures.append(str(error))
            if len(failures) == 2 and "HTTP 4" not in "".join(failures):
                break  # the site itself is down
    if failures:
        raise FetchError("; ".join(failures))


def fetch_fred(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    ids = stand_ins(catalog, "fred")
    return _each(
        client, {f"{series}_from_{first}.csv": f"graph/fredgraph.csv?id={series}&cosd={first}" for series in ids}
    )


def fetch_eia(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    paths = {}
    for series in stand_ins(catalog, "eia"):
        section = "ng" if series.startswith("RNG") else "pet"
        paths[f"{series}d.xls"] = f"dnav/{section}/hist_xls/{series}d.xls"
    return _each(client, paths)


def _observations(row: Row, ids: dict[str, Range | None]) -> list[Observation]:
    return [
        Observation(day=row["date"], row=row["row"], series=series, value=row[series])
        for series in ids
        if row[series] is not None
    ]


def parse_fred(upload: Upload) -> list[Observation]:
    ids = stand_ins(upload.catalog, "fred")
    # The older bulk layout calls its column VALUE, so only the file's name says what it holds.
    in_name = set(re.split(r"[^A-Z0-9]", upload.name.upper()))
    columns = [Column("date", "date", "observation_date, data", "value")]
    for series, bounds in ids.items():
        aliases = "value" if series in in_name else ""
        columns.append(Column(series, "number", aliases, plausible=bounds, marks_gaps=True))
    found = [each for row in read_table(upload.content, columns, lambda row: _observations(row, ids)) for each in row]
    if not found:
        raise FileError(f"it has no values under a column, or a file name, that is one of {', '.join(ids)}")
    return found


def parse_eia(upload: Upload) -> list[Observation]:
    ids = stand_ins(upload.catalog, "eia")
    if not is_workbook(upload.content):
        raise FileError("the file is not an Excel workbook")
    columns = [
        Column("date", "date", "sourcekey", "value"),
        *(Column(series, "number", plausible=bounds, marks_gaps=True) for series, bounds in ids.items()),
    ]
    found: list[Observation] = []
    for sheet in workbook_sheets(upload.content):
        if any(cells[0] == "Sourcekey" for _, cells in sheet.rows[:5]):
            rows = [(number, cells) for number, cells in sheet.rows if cells[0] != "Date"]  # the row of descriptions
            found += [each for row in read_rows(rows, columns, lambda row: _observations(row, ids)) for each in row]
    if not found:
        raise FileError(f"no sheet has a Sourcekey row with one of {', '.join(ids)}")
    return found


@lru_cache(maxsize=4)
def _inputs_stood_in_for(catalog: Catalog) -> dict[str, tuple[str, Decimal]]:
    """For each publisher's id: the catalog input, and the factor to that input's unit."""
    return {
        series: (name, entry.stand_in.times)
        for name, entry in catalog.data.inputs.items()
        if entry.stand_in
        for series in (entry.stand_in.fred, entry.stand_in.eia)
    }


def _norm(norms: Norms, row: Observation) -> Norm:
    name, times = _inputs_stood_in_for(norms.catalog)[row.series]
    return norms.of_input(name, row.value, times)


def _has_stand_in(name: str, entry: Input) -> bool:
    return entry.stand_in is not None


FRED = Source(
    name="fred",
    title="FRED stand-ins",
    credit="FRED, Federal Reserve Bank of St. Louis",
    feed=Feed(
        publisher="fred",
        url=FRED_URL,
        fetch=fetch_fred,
        brings="onwards",
        cadence=Cadence(cron="0 15 * * 1-5", reason="Its daily prices arrive up to a week late."),
        good_for=timedelta(hours=3),
        look_back=BILLING_WINDOW,
    ),
    parse=parse_fred,
    gate=GateRules(norm=_norm),
    feeds=_has_stand_in,
    known_within=timedelta(days=14),
    stale_after=timedelta(days=12),
    formats="CSV",
)
EIA = Source(
    name="eia",
    title="EIA stand-ins",
    credit="US Energy Information Administration",
    feed=Feed(
        publisher="eia",
        url=EIA_URL,
        fetch=fetch_eia,
        brings="everything",
        cadence=Cadence(cron="10 15 * * 3,4", reason="EIA releases a week of prices on Wednesday."),
        good_for=timedelta(days=1),
    ),
    parse=parse_eia,
    gate=GateRules(norm=_norm),
    feeds=_has_stand_in,
    known_within=timedelta(days=14),
    stale_after=timedelta(days=12),
    formats="XLS",
    unverified="Workbooks other than Brent and Henry Hub",
)
