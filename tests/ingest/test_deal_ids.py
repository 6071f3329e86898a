"""Whether a row amends a stored submission, or is a new one."""

from datetime import date

import pytest

from baliza.errors import FileError
from baliza.records.submissions import Deal, FreightSubmission, Listing
from baliza.store import facts
from tests.support.desk import deal, haul

MONDAY = "2024-03-25"
TUESDAY = "2024-03-26"


def row(price, day=MONDAY, **columns):
    return deal("1", price, day=day, **({"source": "A", "status": ""} | columns))


def stored(desk):
    found = facts.bearing_id(desk.workspace.database, Deal, "1")
    return [f"{each.key} {each.day:%a} {each.price} {each.status}".strip() for each in found]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([[row(2480)], [row(2490)]], ["1 Mon 2490"]),
        ([[row(2480)], [row(2490, source="a")]], ["1 Mon 2490"]),
        ([[row(2480)], [row(2490, TUESDAY)], [row(2495, TUESDAY)]], ["1 Mon 2480", "1#2 Tue 2495"]),
        ([[row(2480), row(2490, TUESDAY)]], ["1 Mon 2480", "1#2 Tue 2490"]),
        ([[row(2480)], [row(2490, source="B")]], ["1 Mon 2480", "1#2 Mon 2490"]),
        (
            [[row(2480)], [row(2490, product="anhydrous", basis="ex-mill", origin="Ribeirão Preto")]],
            ["1 Mon 2480", "1#2 Mon 2490"],
        ),
        ([[row(2480)], [row(2490, TUESDAY, status="amended")]], ["1 Tue 2490 amended"]),
        ([[row(2490, TUESDAY, status="amended"), row(2480)]], ["1 Tue 2490 amended"]),
        ([[row(2480)], [row(2490, TUESDAY, status="amended")], [row(2480)]], ["1 Tue 2490 amended"]),
        ([[row(2480), row(2480, status="cancelado")]], ["1 Mon 2480 cancelled"]),
        ([[row(2480, status="cancelado"), row(2480)]], ["1 Mon 2480 cancelled"]),
        (
            [[row(2480), row(2490, TUESDAY)], [row(2480, status="cancelled")]],
            ["1 Mon 2480 cancelled", "1#2 Tue 2490"],
        ),
        (
            [[row(2480)], [row(2480, status="cancelled")], [row(2480)]],
            ["1 Mon 2480 reported again after its cancellation"],
        ),
        ([[row(2480), row(2490, TUESDAY), deal("1#2", 2500)]], ["1 Mon 2480", "1#3 Tue 2490"]),
    ],
)
def test_a_row_amends_only_the_deal_that_it_is(desk, files, expected):
    for rows in files:
        desk.put("deals", rows)
    assert stored(desk) == expected


def test_an_amendment_that_fits_several_days_is_refused(desk):
    desk.put("deals", [row(2480), row(2490, TUESDAY)])
    with pytest.raises(FileError, match="used on several days"):
        desk.put("deals", [row(2500, "2024-03-27", status="amended")])


def test_an_id_can_be_used_on_many_days(desk):
    days = [f"2024-03-{day:02}" for day in range(1, 21)]
    for _ in range(2):
        desk.put("deals", [row(2480, day) for day in days])
    desk.put("deals", [row(2490, days[-1])])
    assert (len(stored(desk)), stored(desk)[-1]) == (20, "1#20 Wed 2490")


def test_freight_and_listings_keep_an_id_that_is_used_again(desk):
    for day in ("2024-03-12", "2024-03-13"):
        desk.put("freight", [haul("Ribeirão Preto", "Paulínia", 70, day=day)[0] | {"id": "1"}])
    assert len(facts.bearing_id(desk.workspace.database, FreightSubmission, "1")) == 2
    tender = {"id": "1", "date": MONDAY, "product": "Maya", "company": "A", "status": "issued"}
    for changed in ({}, {"company": "B"}, {"date": TUESDAY, "status": "awarded"}):
        desk.put("tenders", [tender | changed])
    listed = desk.workspace.snapshot(date.min, date.min).table(Listing)
    assert {(each.cells["company"], each.cells["status"]) for each in listed} == {("A", "awarded"), ("B", "issued")}
