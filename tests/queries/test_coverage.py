from datetime import date

from baliza.queries.coverage import coverage
from tests.support.desk import deal, quotes

DAY = "2024-03-25"
CRUDES = {"crude.wti-cushing": 80, "crude.mars": 78}


def missing(desk, day=DAY):
    return {each.kind: each for each in coverage(desk.workspace, date.fromisoformat(day)).missing}


def test_an_input_is_listed_with_its_series_until_it_is_loaded(desk):
    before = missing(desk)
    assert before["quotes"].items["crude.mars"] == 2  # itself, and its differential
    assert {"ethanol.hydrous.sao-paulo", "ethanol.hydrous.center-south.ex-tax"} <= before["deals"].series
    assert {series.split(".")[1] for series in before["acelen"].series} == {"acelen"}
    assert (before["deals"].has_template, before["pld"].address.startswith("https://")) == (True, True)
    desk.put("quotes", quotes(DAY, CRUDES))
    desk.put("deals", [deal("A", 2500)])
    after = missing(desk)
    assert before["quotes"].items.keys() - after["quotes"].items.keys() == CRUDES.keys()
    assert before["deals"].items.keys() - after["deals"].items.keys() == {"hydrous"}
    assert "crude.mars" in missing(desk, "2024-04-25")["quotes"].items


def test_the_command_gives_the_count_that_a_load_then_publishes(desk):
    desk.put("quotes", quotes(DAY, {"crude.wti-cushing": 80}))
    desk.run("latin", DAY)
    rows = {row["input"]: row for row in desk.rows("coverage", "latin", "--date", DAY)}
    assert (rows["crude.mars"]["series"], rows["crude.mars"]["template"]) == ("2", "baliza template quotes")
    assert desk("coverage", "latin", "--date", DAY).startswith("1 of ")
    desk.put("quotes", quotes(DAY, CRUDES))
    desk.run("latin", DAY)
    assert desk("coverage", "latin", "--date", DAY).startswith("3 of ")


def test_a_run_is_brief_but_for_an_input_that_has_aged(desk):
    desk.put("quotes", quotes("2024-03-01", {"crude.ans": 85}) + quotes(DAY, CRUDES))
    brief = desk.run("latin", DAY)
    assert "lacks crude.ans: the last value, of 2024-03-01, is past its age limit" in brief
    assert "lacks quotes, for " in brief
    assert len(brief.splitlines()) == 6
    assert "lacks crude.napo: no value is loaded" in desk("run", "latin", "--from", DAY, "--offline", "--verbose")
