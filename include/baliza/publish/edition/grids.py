"""Turns a section into a grid of places by product: refiners' posted prices, and references by state or port."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from baliza.pricing.plan import Plan
from baliza.publish.board import BoardRow, BoardSection, unlike_note
from baliza.publish.edition.document import Passage, Table, TableCell, TableColumn, spelt_out
from baliza.publish.language import Language
from baliza.publish.posted import PriceGrid, posted_grid

_COLUMNS_ON_PHONE = 3


def _product_of(row: BoardRow) -> str:
    product, _, _ = row.full_title.rpartition(": ")
    return product


def _place_of(row: BoardRow) -> str:
    _, _, place = row.full_title.rpartition(": ")
    return place


def fits_grid(section: BoardSection) -> bool:
    """Tells whether a section has several products, each with just one figure for each place."""
    is_plain = all(_product_of(row) and not row.others and not row.period for row in section.rows)
    return is_plain and len({_product_of(row) for row in section.rows}) > 1


def _shortened(products: Sequence[str]) -> list[str]:
    """Drops the last words that all the products share, since the section's heading says them."""
    words = [product.split() for product in products]
    while min(map(len, words)) > 1 and len({each[-1] for each in words}) == 1:
        words = [each[:-1] for each in words]
    return [" ".join(each).rstrip(",") for each in words]


def _figure(row: BoardRow, newest: date, said: Collection[str], language: Language) -> TableCell:
    """Makes one cell. `said` holds the flags and notes that its row or column already gives."""
    aside = ""
    if row.day != newest:
        aside = language.date(row.day, "d MMM")
    elif row.change:
        aside = language.number(row.change, signed=True)
        if (note := unlike_note(row, language)) and note not in said:
            aside = f"{aside} {note}"
    marks = [mark for mark in row.marks if mark not in (*said, "simulated")]
    return TableCell(language.number(row.value), note=f"({aside})" if aside else "", marks=marks)


def _shared_marks(rows: Iterable[BoardRow]) -> list[str]:
    return sorted(set.intersection(*(set(row.marks) for row in rows)) - {"simulated"})


def _row(grid: PriceGrid, place: str, newest: date, language: Language) -> list[TableCell]:
    """Makes a place's row. If all its changes are since one unusual day, that stands once, beside the place."""
    by_product = {product: places[place] for product, places in grid.by_product.items() if place in places}
    notes = {unlike_note(row, language) for row in by_product.values() if row.change and row.day == newest}
    note = notes.pop() if len(notes) == 1 else ""
    cells = []
    off_phone = []
    for number, (product, places) in enumerate(grid.by_product.items()):
        row = by_product.get(product)
        cells.append(_figure(row, newest, [note, *_shared_marks(places.values())], language) if row else TableCell(""))
        if row and number >= _COLUMNS_ON_PHONE:
            figure = spelt_out(_figure(row, newest, [note], language), language)
            off_phone.append(f"{product}, {language.unit(row.unit)}: {figure}")
    return [TableCell(place, note=f"({note})" if note else "", phone_note=" · ".join(off_phone)), *cells]


def _blocks(grid: PriceGrid, language: Language) -> list[Table | Passage]:
    """Makes the table. A flag that a whole column bears stands once, in its heading."""
    newest = max(row.day for places in grid.by_product.values() for row in places.values())
    columns = [TableColumn(language.say("Place"))]
    for number, (product, places) in enumerate(grid.by_product.items()):
        unit = language.unit(next(iter(places.values())).unit)
        flags = [f"[{language.say(mark)}]" for mark in _shared_marks(places.values())]
        columns.append(TableColumn("\n".join([product, unit, *flags]), "number", on_phone=number < _COLUMNS_ON_PHONE))
    key = language.say(
        "Figures of {day}. In brackets: any change on the period before, or the date of an older figure.",
        day=language.date(newest),
    )
    return [Table(columns, [_row(grid, place, newest, language) for place in grid.places]), Passage(key, "small")]


def references_grid(section: BoardSection, language: Language) -> list[Table | Passage]:
    by_product: dict[str, dict[str, BoardRow]] = {}
    for row in section.rows:
        by_product.setdefault(_product_of(row), {})[_place_of(row)] = row
    places = list(dict.fromkeys(map(_place_of, section.rows)))
    headed = dict(zip(_shortened(list(by_product)), by_product.values(), strict=True))
    return _blocks(PriceGrid(places, headed), language)


def posted_prices_grid(plan: Plan, section: BoardSection, language: Language) -> list[Table | Passage]:
    rule = language.say(
        "List prices, Petrobras's unless another refiner is named. The price charged is shown where it differs."
    )
    return [*_blocks(posted_grid(plan, section.rows, language), language), Passage(rule, "small")]
