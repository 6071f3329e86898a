"""Each desk table's template, and the rules that are its own."""

import openpyxl
import pytest

from baliza.kinds import KINDS
from tests.intake.parsing import facts, refusal
from tests.support.tables import TABLES, grid_of


def test_every_desk_table_has_an_example():
    assert TABLES.keys() == {name for name, kind in KINDS.items() if kind.is_desk_table}


@pytest.mark.parametrize("kind", TABLES)
def test_a_filled_in_template_loads(desk, kind):
    path = desk.home / "blank.xlsx"
    desk("template", kind, path)
    book, (header, *rows) = openpyxl.load_workbook(path), grid_of(kind)
    names = [cell.value for cell in book[kind][1]]
    for row in rows:
        book[kind].append([dict(zip(header, row, strict=True)).get(name) for name in names])
    book.save(path)
    assert facts(kind, path.read_bytes()) == facts(kind, TABLES[kind])


def test_a_listing_keeps_the_units_of_its_headers():
    (tender,) = facts(
        "tenders", "id;fecha;producto;empresa;volumen (bbl);precio;moneda\nT;2024-03-05;Jet;R;300000;95;USD\n"
    )
    assert (tender.cells["volume"], tender.cells["price"]) == ("300000 bbl", "95 USD")


@pytest.mark.parametrize(
    ("kind", "old", "new", "says"),
    [
        ("deals", "2024-03-05 09:30", "2024-03-05", "row 2: traded_at needs a time of day"),
        ("quotes", "265.125,2024-04", "265.125,", "needs its contract month"),
        ("contracts", "henry_hub_pct", "henry_hubb", "lacks the column henry_hub_pct"),
        ("contracts", "14.4", "0.144", "write a percentage"),
    ],
)
def test_a_row_that_breaks_its_tables_rule_is_refused(kind, old, new, says):
    assert says in refusal(kind, TABLES[kind].replace(old, new))
