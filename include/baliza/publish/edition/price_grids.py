"""References that many places share, as a grid: a row for each place and a column for each product."""

from collections.abc import Sequence
from datetime import date

from baliza.publish.board import BoardRow, BoardSection
from baliza.publish.edition.document import Cell, Column, Table, Text
from baliza.publish.language import Language


def _product_of(row: BoardRow) -> str:
    product, _, _ = row.full_title.rpartition(": ")
    return product


def _place_of(row: BoardRow) -> str:
    _, _, place = row.full_title.rpartition(": ")
    return place


def fits_grid(section: BoardSection) -> bool:
    """Several products, each with one plain figure for each place."""
    is_plain = all(_product_of(row) and not row.others and not row.period for row in section.rows)
    return is_plain and len({_product_of(row) for row in section.rows}) > 1


def _shortened(products: Sequence[str]) -> list[str]:
    """Without the last words that they all share, which the section's heading says."""
    words = [product.split() for product in products]
    while min(map(len, words)) > 1 and len({each[-1] for each in words}) == 1:
        words = [each[:-1] for each in words]
    return [" ".join(each).rstrip(",") for each in words]


def price_grid(section: BoardSection, language: Language) -> list[Table | Text]:
    by_product: dict[str, dict[str, BoardRow]] = {}
    for row in section.rows:
        by_product.setdefault(_product_of(row), {})[_place_of(row)] = row
    newest = max(row.day for row in section.rows)
    columns = [Column(language.say("Place"))]
    for heading, places in zip(_shortened(list(by_product)), by_product.values(), strict=True):
        unit = language.unit(next(iter(places.values())).unit)
        columns.append(Column(f"{heading}\n{unit}", "number"))
    rows = []
    for place in dict.fromkeys(_place_of(row) for row in section.rows):
        cells = [Cell(place)]
        for places in by_product.values():
            cells.append(_figure(places[place], newest, language) if place in places else Cell(""))
        rows.append(cells)
    key = language.say(
        "Figures of {day}. In brackets: the change on the period before, or the date of an older figure.",
        day=language.date(newest),
    )
    return [Table(columns, rows), Text(key, "small")]


def _figure(row: BoardRow, newest: date, language: Language) -> Cell:
    aside = language.number(row.change, signed=True) if row.day == newest else language.date(row.day, "d MMM")
    marks = [mark for mark in row.marks if mark != "simulated"]
    return Cell(language.number(row.value), note=f"({aside})" if aside else "", marks=marks)
