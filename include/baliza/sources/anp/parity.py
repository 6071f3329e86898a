"""ANP's weekly import parity prices: one workbook, with a sheet for each product and the whole history."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from baliza.catalog.model import Catalog
from baliza.intake.account import Upload
from baliza.intake.files.cells import Cell, Sheet, cell_at
from baliza.messages import Text, marked, message
from baliza.records.fact import Fact
from baliza.sources.anp.reasons import NOT_ONE_WEEK
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.reference_tables import (
    ANP_PRICES,
    ANP_PUBLISHER,
    DATE,
    REFERENCE_GATE,
    TITLE_OR_HEADER,
    ReferenceReader,
    cell_slug,
    day_in,
    sheets_of,
    top_slugs,
    unit_in,
)

_WEEK = re.compile(rf"({DATE})\s*(?:a|à|-|–)\s*({DATE})", re.IGNORECASE)  # noqa: RUF001
_LONGEST_WEEK = timedelta(days=6)
_WEEK_HEADERS = ("data", "semana")
_PRODUCTS = {
    r"gasolina(-a)?(-comum)?": "gasoline",
    r"(oleo-)?diesel(-a)?-s-?10": "diesel-s10",
    r"qav(-1)?|querosene-de-aviacao(-qav)?": "jet",
    r"glp": "lpg",
}


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    yield client.need("ppi.xlsx", "arq-ppi/ppi.xlsx")


def _product_in(titles: Sequence[Cell]) -> str:
    for title in titles:
        for pattern, product in _PRODUCTS.items():
            if re.fullmatch(pattern, cell_slug(title)):
                return product
    return ""


def _price_columns(reader: ReferenceReader, header: Sequence[Cell], *, week_at: int, changes_at: int) -> dict[str, int]:
    """The position of each place's prices. The places come again further right, over their weekly changes."""
    columns: dict[str, int] = {}
    reader.column(header[week_at])
    for at, name in enumerate(header[week_at + 1 :], week_at + 1):
        place = cell_slug(name)
        if place in columns:
            changes_at = min(changes_at, at)
        if at >= changes_at:
            reader.leave_out_column(name, message("column-of-weekly-changes", "it holds weekly changes"))
        elif place:
            columns[place] = at
            reader.column(name)
    return columns


def _read_weeks(
    reader: ReferenceReader,
    rows: Sequence[tuple[int, Sequence[Cell]]],
    columns: dict[str, int],
    *,
    week_at: int,
    unit: str,
) -> None:
    for number, cells in rows:
        prices = {series: cell_at(cells, at) for series, at in columns.items()}
        label = _WEEK.fullmatch(str(cell_at(cells, week_at)))
        start = day_in(label[1]) if label else None
        end = day_in(label[2]) if label else None
        if end is None:
            reader.note_or_refuse(number, list(prices.values()))
        elif start and timedelta(0) <= end - start <= _LONGEST_WEEK:
            reader.add(number, end, prices, unit=unit)
        else:
            for series in prices:
                reader.stop(number, series, end, NOT_ONE_WEEK)


def _read_sheet(reader: ReferenceReader, sheet: Sheet) -> Text:
    tops = top_slugs(sheet)
    headers = ((row, at) for row, slugs in enumerate(tops) for at, name in enumerate(slugs) if name in _WEEK_HEADERS)
    found = next(headers, None)
    if found is None:
        return message("parity-header-absent", "it has no column headed Data or Semana")
    position, week_at = found
    titles = [cell for _, cells in sheet.rows[:position] for cell in cells]
    product = _product_in(titles)
    unit = next(filter(None, map(unit_in, titles)), "")
    header_number, header = sheet.rows[position]
    if not product:
        reader.warn(
            message(
                "parity-sheet-left-out",
                "the sheet {sheet} is left out, as its title names no product that is known",
                sheet=sheet.name,
            )
        )
        return message("parity-product-unknown", "its title names no product that is known")
    if not unit:
        cause = message(
            "parity-unit-unknown", "no title above this header gives a unit that is known, such as R$/litro"
        )
        reader.refuse(header_number, cause)
        return ""
    over_changes = [at for slugs in tops[:position] for at, name in enumerate(slugs) if name.startswith("variacao")]
    by_place = _price_columns(reader, header, week_at=week_at, changes_at=min(over_changes, default=len(header)))
    columns = {f"reference.anp.parity.{product}.{place}": at for place, at in by_place.items()}
    reader.leave_out([number for number, _ in sheet.rows[: position + 1]], TITLE_OR_HEADER)
    _read_weeks(reader, sheet.rows[position + 1 :], columns, week_at=week_at, unit=unit)
    return ""


def parse(upload: Upload) -> list[Fact]:
    wrong_file = message("not-anp-parity", "the file is not ANP's import parity workbook")
    return ReferenceReader(upload).read(sheets_of(upload), _read_sheet, wrong_file=wrong_file)


PARITY = Source(
    name="anp-parity",
    title=marked("ANP import parity prices"),
    credit=marked("ANP (S&P Global Platts data)"),
    feed=Feed(
        publisher=ANP_PUBLISHER,
        url=ANP_PRICES,
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="20 7 * * 2,3", reason="ANP gives the week before on Monday night."),  # not shown
        good_for=timedelta(hours=12),
    ),
    page=f"{ANP_PRICES}/precos-de-paridade-de-importacao",
    parse=parse,
    gate=REFERENCE_GATE,
    known_within=timedelta(days=7),
    stale_after=timedelta(days=18),
    formats="XLSX",
    unverified="The workbook's address",
)
