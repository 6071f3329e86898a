"""ANP's weekly prices of producers and importers, by region. They exclude ICMS, and include the federal taxes."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from baliza.catalog.model import Catalog
from baliza.intake.account import Upload
from baliza.intake.files.cells import Cell, Sheet, cell_at
from baliza.messages import Text, marked, message
from baliza.records.fact import Fact
from baliza.sources.anp.reasons import NO_PRODUCT, NO_SERIES, NOT_ONE_WEEK
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.reference_tables import (
    ANP_PRICES,
    ANP_PUBLISHER,
    REFERENCE_GATE,
    TITLE_OR_HEADER,
    ReferenceReader,
    cell_slug,
    day_in,
    sheets_of,
    top_slugs,
    unit_in,
)

_WORKBOOK = "precos-medios-ponderados-semanais-2013.xls"
_LONGEST_WEEK = timedelta(days=6)
_UNIT_AND_FOOTNOTES = re.compile(r"\([^()]*\$[^()]*\)|[¹²³⁴⁵⁶⁷⁸⁹*]")
_REGIONS = {
    "norte": "north",
    "nordeste": "northeast",
    "centro-oeste": "center-west",
    "sul": "south",
    "sudeste": "southeast",
    "brasil": "brazil",
}
_PRODUCTS = {
    r"gasolina-a-comum": "gasoline",
    r"oleo-diesel(-a)?-s-?10": "diesel-s10",
    r"oleo-diesel(-a)?-s-?500": "diesel-s500",
    r"biodiesel(-b-?100)?": "biodiesel",
    r"querosene-de-aviacao(-qav)?": "jet",
    r"gas-liquefeito-de-petroleo(-glp)?": "lpg",
}
_ALL_SALES = ("", "total")  # until March 2020, LPG also has a row for each size of cylinder

_PART_OF_TOTAL = message("part-of-weekly-total", "it is a part of the week's total")


class _Layout(NamedTuple):
    product_at: int
    start_at: int  # the week's end is in the next column
    regions: dict[str, int]


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    yield client.need(_WORKBOOK, f"ppidp/{_WORKBOOK}")


def _product_of(label: Cell) -> str:
    name = cell_slug(_UNIT_AND_FOOTNOTES.sub("", str(label)))
    return next((product for pattern, product in _PRODUCTS.items() if re.fullmatch(pattern, name)), "")


def _read_row(reader: ReferenceReader, number: int, cells: Sequence[Cell], layout: _Layout) -> None:
    label = cell_at(cells, layout.product_at)
    product = _product_of(label)
    prices = {f"reference.anp.producer.{product}.{region}": cell_at(cells, at) for region, at in layout.regions.items()}
    start = day_in(cell_at(cells, layout.start_at))
    end = day_in(cell_at(cells, layout.start_at + 1))
    if not label and (start or end):
        reader.refuse(number, NO_PRODUCT)
    elif not product and (start or end):
        reader.leave_out([number], NO_SERIES)
    elif end is None:
        reader.note_or_refuse(number, list(prices.values()))
    elif product == "lpg" and cell_slug(cell_at(cells, max(layout.regions.values()) + 1)) not in _ALL_SALES:
        reader.leave_out([number], _PART_OF_TOTAL)
    elif start and timedelta(0) <= end - start <= _LONGEST_WEEK:
        reader.add(number, end, prices, unit=unit_in(label))
    else:
        for series in prices:
            reader.stop(number, series, end, NOT_ONE_WEEK)


def _read_sheet(reader: ReferenceReader, sheet: Sheet) -> Text:
    tops = top_slugs(sheet)
    position = next((at for at, words in enumerate(tops) if {"produto", "periodo"} <= set(words)), None)
    if position is None:
        return message("producer-header-absent", "it has no columns headed Produto and Período")
    header = sheet.rows[position : position + 2]  # the regions are in its second row
    regions = {}
    for _, cells in header:
        for at, cell in enumerate(cells):
            if cell_slug(cell) in _REGIONS:
                regions[_REGIONS[cell_slug(cell)]] = at
                reader.column(cell)
    if len(regions) < len(_REGIONS):
        return message("producer-region-absent", "its header lacks Brasil or one of the five regions")
    layout = _Layout(tops[position].index("produto"), tops[position].index("periodo"), regions)
    reader.leave_out([number for number, _ in sheet.rows[: position + 1]], TITLE_OR_HEADER)
    for number, cells in sheet.rows[position + 1 :]:
        _read_row(reader, number, cells, layout)
    return ""


def parse(upload: Upload) -> list[Fact]:
    wrong_file = message("not-anp-producer", "the file is not ANP's workbook of producer prices")
    return ReferenceReader(upload).read(sheets_of(upload), _read_sheet, wrong_file=wrong_file)


PRODUCER = Source(
    name="anp-producer",
    title=marked("ANP producer and importer prices"),
    credit="ANP",
    feed=Feed(
        publisher=ANP_PUBLISHER,
        url=ANP_PRICES,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="30 7 * * 1,3,6", reason="ANP gives a week 5 to 12 days after its Sunday."),  # not shown
        good_for=timedelta(days=1),
    ),
    page=f"{ANP_PRICES}/precos-de-produtores-e-importadores-de-derivados-de-petroleo-e-biodiesel",
    parse=parse,
    gate=REFERENCE_GATE,
    known_within=timedelta(days=21),
    stale_after=timedelta(days=28),
    formats="XLS",
    unverified="The workbook's address",
)
