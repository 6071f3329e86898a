"""A publisher's history is blocked by the day."""

from datetime import date

import pytest

from baliza.ingest import receipts
from baliza.records.benchmarks import Bulletin
from baliza.store import facts, journal
from tests.support.desk import ptax


def rates(*values, first=1):
    """Rates on April's weekdays, from the `first` of them."""
    weekdays = [day for day in range(1, 31) if date(2024, 4, day).weekday() < 5]
    return ptax({f"2024-04-{day:02}": value for day, value in zip(weekdays[first - 1 :], values, strict=False)})


def held(desk):
    return sorted(day.day for day in facts.days_held(desk.workspace.database, Bulletin, "close", date.min, date.max))


def stopped(desk):
    return [[day.day for day in file.days] for file in journal.in_quarantine(desk.workspace.database)]


@pytest.mark.parametrize(
    ("values", "bad"),
    [
        (("5.0", "50.1", "5.0", "5.1"), [2]),
        (("5.0", "5.0", "7.5", "5.1"), [3]),
        (("7.5", "5.0", "5.0", "5.1"), [1]),
        (("5.0", "5.0", "7.5", "7.6"), [3, 4]),
    ],
    ids=["out of range", "a spike", "a spike on the first day", "a change of scale"],
)
def test_the_bad_days_are_named_and_the_rest_is_stored(desk, values, bad):
    assert f"blocked for 2024-04-{bad[0]:02}" in desk.refuses("load", "ptax", desk.file(rates(*values)))
    assert (stopped(desk), held(desk)) == ([bad], [day for day in (1, 2, 3, 4) if day not in bad])
    receipt = receipts.of_gate(desk.workspace, 1)
    assert (receipt.rows, receipt.stopped, receipt.new) == (4, len(bad), 4 - len(bad))


def test_days_leave_quarantine_one_by_one(desk):
    desk.refuses("load", "ptax", desk.file(rates("5.0", "50.1", "5.0", "50.1", "5.0")))
    desk.load("ptax", rates("5.01", first=2))
    assert stopped(desk) == [[4]]
    desk.refuses("load", "ptax", desk.file(rates("5.0", "50.1", "5.0", "5.1", first=3)))
    assert stopped(desk) == [[4]]
    desk.load("ptax", rates("5.01", first=4))
    assert (stopped(desk), held(desk)) == ([], [1, 2, 3, 4, 5, 8])


def test_a_release_stores_the_stopped_days_alone_and_holds_for_later_editions(desk):
    desk.refuses("load", "ptax", desk.file(rates("5.0", "5.0", "50.1", "5.1")))
    desk.load("ptax", rates("5.02"))
    desk.edit("release", 1)
    assert (stopped(desk), held(desk)) == ([], [1, 2, 3, 4])
    assert str(facts.by_key(desk.workspace.database, Bulletin, "close|2024-04-01").value) == "5.02"
    desk.load("ptax", rates("5.02", "5.0", "50.1", "5.1", "5.1"))


def test_withdrawing_a_history_takes_its_good_days_and_its_bad_ones(desk):
    desk.refuses("load", "ptax", desk.file(rates("5.0", "50.1", "5.0"), "a.csv"))
    desk.edit("withdraw", "a.csv")
    assert (stopped(desk), held(desk)) == ([], [])


@pytest.mark.parametrize("content", [rates(), rates("5.0", *["50.1"] * 12)], ids=["no rows", "mostly bad"])
def test_a_file_that_is_not_what_it_seems_is_stopped_whole(desk, content):
    assert "nothing was stored" in desk.refuses("load", "ptax", desk.file(content))
    assert held(desk) == []
