"""CEPEA's hydrous ethanol indicators. The licence bars commercial use, so no message here quotes a figure."""

from datetime import timedelta
from typing import NamedTuple

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.intake.account import Upload
from baliza.intake.benchmarks import Benchmark
from baliza.intake.columns import between
from baliza.intake.files.cells import Sheet, cell_at
from baliza.messages import Reason, Text, marked, message, series_name
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, within
from baliza.quality.norms import Norm, Norms, no_norm
from baliza.quality.values import LARGE_JUMP, NO_LARGE_JUMP, jump_checks
from baliza.records.benchmarks import Reference
from baliza.records.fact import Fact
from baliza.sources.declaration import Source
from baliza.sources.shared.reference_tables import (
    TITLE_OR_HEADER,
    ReferenceReader,
    day_in,
    series_of,
    sheets_of,
    top_slugs,
)


class _Indicator(NamedTuple):
    """One of CEPEA's indicators. A download states no unit, so the words of its title identify the indicator."""

    series: str
    unit: str
    title_words: frozenset[str]
    plausible: Range


_WEEKLY = _Indicator(
    series="reference.cepea.hydrous.sao-paulo",
    unit="BRL/l",
    title_words=frozenset({"semanal", "hidratado", "sao", "paulo"}),
    plausible=between("0.1", 20),
)
_DAILY = _Indicator(
    series="reference.cepea.hydrous.paulinia",
    unit="BRL/m3",
    title_words=frozenset({"diario", "hidratado", "paulinia"}),
    plausible=between(200, 20_000),
)
_OF_ANOTHER_INDICATOR = {"anidro", "outros", "mensal", "anual"}
_IN_REAIS = "a-vista-r"


def _indicator_of(titles: list[str]) -> _Indicator | None:
    words = {each for title in titles for each in title.split("-")}
    if words & _OF_ANOTHER_INDICATOR:
        return None
    return next((indicator for indicator in (_WEEKLY, _DAILY) if indicator.title_words <= words), None)


def _read_sheet(reader: ReferenceReader, sheet: Sheet) -> Text:
    tops = top_slugs(sheet)
    position = next((at for at, words in enumerate(tops) if {"data", _IN_REAIS} <= set(words)), None)
    if not position:
        return message("cepea-header-absent", "it has no title over columns headed Data and À vista R$")
    indicator = _indicator_of(tops[0])
    if indicator is None:
        return message(
            "cepea-other-indicator",
            "its title is not that of weekly hydrous ethanol in São Paulo, or daily at Paulínia",
        )
    date_at = tops[position].index("data")
    price_at = tops[position].index(_IN_REAIS)
    rows = sheet.rows[position + 1 :]
    _, header = sheet.rows[position]
    why_not = message("cepea-column-not-kept", "only the price in reais is kept")
    reader.columns(header, ("data", _IN_REAIS), why_not=why_not)
    reader.leave_out([number for number, _ in sheet.rows[: position + 1]], TITLE_OR_HEADER)
    for number, cells in rows:
        if day := day_in(cell_at(cells, date_at)):
            reader.add(number, day, {indicator.series: cell_at(cells, price_at)}, unit=indicator.unit)
        else:
            reader.note_or_refuse(number, [cell_at(cells, price_at)])
    return ""


def parse(upload: Upload) -> list[Fact]:
    sheets = sheets_of(upload, has_faulty_container=True)  # as all of CEPEA's downloads have
    wrong_file = message("not-cepea", "the file is not a download of CEPEA's hydrous ethanol indicators")
    return ReferenceReader(upload).read(sheets, _read_sheet, wrong_file=wrong_file)


def _benchmark(catalog: Catalog, row: Reference) -> Benchmark:
    if row.series == _DAILY.series:
        return Benchmark(series_name(row.series), "daily", is_outright=True, means=("weekly",))
    return Benchmark(series_name(row.series), "weekly", is_outright=True)


def _checks(batch: Batch, columns: Columns) -> list[Check]:
    """Checks ranges and jumps. The gate sees only whether each row passes, so no finding can quote a figure."""
    ranges = {indicator.series: indicator.plausible for indicator in (_WEEKLY, _DAILY)}
    limits = Norms(batch.catalog, batch.today).default_jump
    warns, blocks = map(float, limits)
    unseen: Columns = {}
    jump_checks(batch, [Norm(row.value, ranges[row.series], limits) for row in batch.rows], unseen)
    bounded = [(row.value, *ranges[row.series]) for row in batch.rows]
    columns["implausible"] = [int(not low <= value <= high) for value, low, high in bounded]
    columns["large_jump"] = [int(ratio > warns) for ratio in unseen["jump"]]
    ratios = zip(unseen["jump"], unseen["first_jump"], strict=True)
    columns["impossible_jump"] = [int(from_last > blocks or to_next > blocks) for from_last, to_next in ratios]
    jumps = Reason("cepea-figure-jumps", "the figure of {day} is far from the one beside it")
    return [
        within(
            message("cepea-values-plausible", "values are plausible"),
            "implausible",
            high=0,
            found=message("cepea-value-implausible", "an implausible value"),
            says=Reason("cepea-figure-out-of-range", "the figure of {day} is out of its range"),
        ),
        within(
            NO_LARGE_JUMP,
            "large_jump",
            high=0,
            found=LARGE_JUMP,
            says=jumps,
            blocks=False,
        ),
        within(
            message("cepea-no-impossible-jump", "no impossible jump"),
            "impossible_jump",
            high=0,
            found=message("cepea-impossible-jump", "an impossible jump"),
            says=jumps,
        ),
    ]


CEPEA = Source(
    name="cepea",
    title=marked("CEPEA/ESALQ ethanol indicators"),
    credit="CEPEA/ESALQ-USP",
    page="https://www.cepea.org.br/br/indicador/series/etanol.aspx?id=103",
    parse=parse,
    benchmark=_benchmark,
    download=marked("the weekly hydrous ethanol indicator of São Paulo, or the daily one of Paulínia"),
    gate=GateRules(norm=no_norm, checks=_checks, part=series_of),
    stale_after=timedelta(days=28),
    formats="XLS",
    unverified="The hour at which the daily figure comes out",
)
