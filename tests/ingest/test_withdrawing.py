"""A withdrawn file leaves the store as if it had never come, and earlier reads as they were."""

import hashlib
from datetime import date
from itertools import permutations

import pytest

from baliza import clock
from baliza.editing.file_acts import to_correct
from baliza.ingest import withdrawing
from baliza.records.benchmarks import Quote
from baliza.store import facts
from tests.support.desk import deal, quotes, table

DAY = "2024-03-25"
MARKET = "ethanol.hydrous.ribeirao-preto"


def mars(desk):
    """The standing value, and the file that it is traced to."""
    quote = facts.by_key(desk.workspace.database, Quote, f"crude.mars|{DAY}")
    return quote and (int(quote.value), desk.workspace.archive.of_writes([quote.write_id])[quote.write_id].name)


@pytest.mark.slow
@pytest.mark.parametrize("order", list(permutations("abc")), ids="".join)
@pytest.mark.parametrize("values", [(78, 87, 87), (78, 78, 87), (78, 87, 78)], ids=str)
def test_the_latest_file_that_is_left_gives_the_value(desk, values, order):
    left = dict(zip("abc", values, strict=True))
    for number, (name, value) in enumerate(left.items()):
        desk.load("quotes", quotes(DAY, {"crude.mars": value, "crude.ans": 70 + number}), "--no-restate", name=name)
    for name in order:
        workspace = desk.workspace
        withdrawing.withdraw_files(workspace, withdrawing.files_named(workspace, name), author="a", reason="a trial")
        del left[name]
        if left:
            value, source = mars(desk)
            assert value == list(left.values())[-1] == left[source]
    assert mars(desk) is None


def test_prices_are_restated_and_earlier_runs_still_replay(on_each_database):
    desk = on_each_database()
    desk.load("quotes", quotes("2024-03-22", {"crude.mars": 78}))
    trial = quotes(DAY, {"crude.mars": 87, "crude.ans": 80})
    desk.load("quotes", trial, name="trial.csv")
    desk.run("latin", DAY)
    before = clock.now().isoformat()
    desk.edit("withdraw", "trial.csv")
    snapshot = desk.workspace.snapshot(date(2024, 4, 30), date(2024, 4, 30))
    assert [quote.value for quote in snapshot.latest(Quote, "crude.mars", date(2024, 4, 30))] == [78]
    assert snapshot.topics(Quote) == ["crude.mars"]
    assert facts.newest_day(desk.workspace.database, "quotes") == date(2024, 3, 22)
    assert desk.prices("crude.ans", DAY) in ({}, {"value USD/bbl": ""})
    assert desk.prices("crude.mars", DAY, "--as-of", before) == {"value USD/bbl": "87.00"}
    assert "already withdrawn" in desk.refuses("withdraw", "trial.csv", "--reason", "again")
    desk.load("quotes", trial, name="trial.csv")
    assert desk.prices("crude.ans", DAY) == {"value USD/bbl": "80.00"}
    assert "replay exactly" in desk("verify")


def test_a_name_that_several_files_bear_needs_a_hash(desk):
    first, second = (quotes(DAY, {"crude.mars": value}) for value in (78, 79))
    desk.load("quotes", first, name="q.csv")
    desk.load("quotes", second, name="q.csv")
    digest = hashlib.sha256(table(second)).hexdigest()[:12]
    assert digest in desk.refuses("withdraw", "q.csv", "--reason", "a trial")
    desk.edit("withdraw", digest)
    assert mars(desk) == (78, "q.csv")
    assert "did you mean 'q.csv'" in desk.refuses("withdraw", "qq.csv", "--reason", "a trial")


def test_a_published_assessment_is_listed_until_it_is_corrected(desk):
    desk.put("deals", [deal("A", 2480), deal("B", 2500)])
    desk.load("deals", [deal("C", 2401)], name="c.csv")
    desk.run("motor-fuels", DAY)
    assert "low=2480.00 high=2500.00 vwa=2490.00" in desk.edit("withdraw", "c.csv")
    assert desk.prices(MARKET, DAY)["low BRL/m3"] == "2401.00"
    assert (MARKET, "c.csv") in {(each.series, each.file_name) for each in to_correct(desk.workspace)}
    desk.edit("correct", MARKET, DAY, "--reassess", "--cause", "clerical")
    assert desk.prices(MARKET, DAY)["low BRL/m3"] == "2480.00"
    assert MARKET not in {each.series for each in to_correct(desk.workspace)}


def test_another_date_order_takes_the_place_of_the_first_reading(desk):
    content = "date,series,value\n04/03/2024,crude.mars,78\n"
    desk.load("quotes", content)
    assert "earlier reading of these bytes is withdrawn" in desk.load("quotes", content, "--dates", "month-first")
    held = facts.days_held(desk.workspace.database, Quote, "crude.mars", date.min, date.max)
    assert held == {date(2024, 4, 3)}
    assert "loaded before" in desk.load("quotes", content)
