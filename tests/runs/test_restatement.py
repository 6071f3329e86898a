"""A restatement keeps what each day was run with, and reaches every day that a late input bears on."""

import pytest

from tests.support.desk import deal, haul, ptax, quotes

pytestmark = pytest.mark.slow
DAY, NEXT = "2024-03-25", "2024-03-26"
RIBEIRAO = "ethanol.hydrous.ribeirao-preto"
HOUSTON = "biodiesel.sme-b100.houston"
DIFFERENTIAL = f"{HOUSTON}.differential"
OCT_1, OCT_2, OCT_3 = "2018-10-01", "2018-10-02", "2018-10-03"


def pending(desk, series=RIBEIRAO):
    return {row["date"]: row["why"] for row in desk.rows("pending", series)}


def two_deals(day, price):
    return [deal(f"{day}-{n}", price + n, day=day) for n in (0, 10)]


def test_a_looser_run_releases_only_its_own_days_and_is_audited(new_desk):
    desk = new_desk(BALIZA_SIGN_OFF="all")
    desk.put("deals", two_deals(DAY, 2480) + two_deals(NEXT, 2490))
    desk.run("motor-fuels", DAY, NEXT)
    desk.environ["BALIZA_SIGN_OFF"] = "none"
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk("restate")
    assert list(pending(desk)) == [DAY, NEXT]
    desk.run("motor-fuels", DAY)
    assert list(pending(desk)) == [NEXT]
    (waiver,) = desk.rows("audit", "ribeirao-preto", "--act", "waiver")
    assert (waiver["date"], waiver["subject"]) == (DAY, f"{RIBEIRAO} low=2480.00 high=2490.00 vwa=2485.00")
    assert "sign-off none in place of all" in waiver["reason"]


def test_a_move_over_ten_percent_is_held_on_its_own_day_alone(new_desk):
    desk = new_desk(BALIZA_SIGN_OFF="exceptions")
    desk.put("deals", two_deals("2024-03-22", 2000) + two_deals(DAY, 2200) + two_deals(NEXT, 2430))
    desk.put("deals", two_deals("2024-03-27", 2440))
    desk.run("motor-fuels", "2024-03-22", "2024-03-27")
    assert pending(desk) == {NEXT: "moves over 10% from the assessment before"}
    desk.edit("approve", RIBEIRAO, "--from", NEXT)
    assert pending(desk) == {}


def formula(name, text, report="latin", stage="crude", **more):
    extra = "".join(f", {key}: {value}" for key, value in more.items())
    return f'  {name}: {{title: Own, unit: USD/bbl, report: {report}, stage: {stage}, formula: "{text}"{extra}}}\n'


def own(desk, series, day):
    return desk.prices(series, day).get("value USD/bbl")


@pytest.fixture
def stages(desk):
    return {name: report.stages[0] for name, report in desk.workspace.catalog.data.reports.items()}


def test_a_day_keeps_its_catalog_until_a_run_names_it(desk, stages):
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 70}))
    desk.override("formulas:\n" + formula("own.first", "{crude.wti-cushing} * 2", stage=stages["latin"]))
    desk.run("latin", OCT_2)
    desk.override("formulas:\n" + formula("own.second", "{crude.wti-cushing} * 3", stage=stages["latin"]))
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 71}))
    desk("restate")
    assert (own(desk, "own.first", OCT_2), own(desk, "own.second", OCT_2)) == ("142.00", None)
    desk.run("latin", OCT_2)
    assert own(desk, "own.second", OCT_2) == "213.00"
    (alert,) = [row for row in desk.rows("alerts") if row["kind"] == "restatement"]
    assert "over 30 days old" in alert["title"]
    assert OCT_2 in alert["body"]


def test_a_run_that_changes_no_price_still_gives_the_day_its_catalog(desk, stages):
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 70}))
    for text in ("{crude.wti-cushing} * 2", "{crude.wti-cushing} + {70 USD/bbl}"):
        desk.override("formulas:\n" + formula("own.price", text, stage=stages["latin"]))
        desk.run("latin", OCT_2)
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 71}))
    desk("restate")
    assert own(desk, "own.price", OCT_2) == "141.00"


def test_prices_built_with_before_and_covering_are_restated(desk, stages):
    friday = "2018-10-05"
    desk.override(
        "formulas:\n"
        + formula("own.daily", "{crude.wti-cushing} * 1", stage=stages["latin"])
        + formula("own.weekly", "{crude.wti-cushing} * 2", stage=stages["latin"], schedule="us-weekly")
        + formula("own.covered", "{own.weekly covering} - {crude.wti-cushing}", stage=stages["latin"])
        + formula("own.lagged", "{own.daily before} * 1", report="biofuels", stage=stages["biofuels"])
    )
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 70}) + quotes(friday, {"crude.wti-cushing": 75}))
    desk.run("biofuels", OCT_3)
    desk.run("latin", OCT_2)
    assert (own(desk, "own.lagged", OCT_3), own(desk, "own.covered", OCT_2)) == ("70.00", None)
    desk.run("latin", friday)
    assert own(desk, "own.covered", OCT_2) == "80.00"
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 71}) + quotes(friday, {"crude.wti-cushing": 76}))
    desk("restate")
    assert (own(desk, "own.lagged", OCT_3), own(desk, "own.covered", OCT_2)) == ("71.00", "81.00")
    assert "replay exactly" in desk("verify")


def test_a_blocked_price_fails_its_own_run_and_no_unrelated_load(desk, stages):
    bounds = "bounds: {own.price: {USD/bbl: [1, 100]}}\n"
    desk.override(bounds + "formulas:\n" + formula("own.price", "{crude.wti-cushing} * 2", stage=stages["latin"]))
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 70}))
    run = ("run", "latin", "--from", OCT_2, "--offline")
    assert "price gate blocked" in desk.refuses(*run)
    desk.load("quotes", quotes(OCT_2, {"crude.mars": 78}))
    assert desk("quarantine").count("Gate ") == 1
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 71}))
    assert "price gate blocked" in desk.refuses("restate")


def test_a_pulled_in_day_is_approved_and_nothing_else_of_it_goes_out(new_desk):
    desk = new_desk(BALIZA_SIGN_OFF="all")
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", 70) + haul("Araçatuba", "Paulínia", 160))
    desk.put("deals", [deal("B", 2410, origin="Araçatuba")])
    desk.run("motor-fuels", DAY)
    desk.environ["BALIZA_SIGN_OFF"] = "none"
    desk.put("freight", haul("Araçatuba", "Paulínia", 164, name="more"))
    desk("restate")
    assert desk.rows("prices") == []
    desk.edit("approve", "freight.*", "--from", "2024-03-22")
    assert desk.prices("freight.road.fuels.aracatuba.paulinia", "2024-03-22")["vwa BRL/m3"] == "162.00"
    assert {row["date"] for row in desk.rows("prices")} == {"2024-03-22"}


def houston(name, price, price_type="outright"):
    return deal(
        name, price, 3000, OCT_2, days=(5, 10), product="sme-b100", basis="fob", origin="Houston", price_type=price_type
    )


def ends(desk, series, day=OCT_2, column="value"):
    found = desk.prices(series, day, column=column)
    return found["2018-11 low USc/gal"], found["2018-11 high USc/gal"]


def settle(desk, day, value):
    desk.put("quotes", quotes(day, {"nymex.ulsd@2018-11": value}))
    desk("restate")


def test_on_a_late_base_each_deal_keeps_what_it_was_done_as(desk):
    settle(desk, OCT_1, "240.50")
    desk.put("deals", [houston("A", 310), houston("B", 72, "differential")])
    desk.run("biofuels", OCT_2, OCT_3)
    desk.put("deals", [houston("late", 300), houston("A", 311)])
    settle(desk, OCT_2, "243.25")
    assert ends(desk, HOUSTON) == ("310.0000", "315.2500")
    assert ends(desk, DIFFERENTIAL) == ends(desk, DIFFERENTIAL, OCT_3) == ("66.7500", "72.0000")
    assert ends(desk, DIFFERENTIAL, column="status")[0] == "restated"
    assert "310 - 243.25" in desk("explain", DIFFERENTIAL, OCT_2)
    settle(desk, OCT_2, "240.50")
    assert ends(desk, DIFFERENTIAL) == ends(desk, DIFFERENTIAL, OCT_3) == ("69.5000", "72.0000")
    assert "published nothing new" in desk.run("biofuels", OCT_2, OCT_3)
    assert "replay exactly" in desk("verify")


def test_a_new_base_drops_no_deal_as_an_outlier_and_keeps_a_reassessment(desk):
    settle(desk, OCT_1, "240")
    differentials = [houston(name, 90, "differential") for name in "BC"]
    desk.put("deals", [houston("A", 305), houston("X", 303), houston("D", 91, "differential"), *differentials])
    desk.run("biofuels", OCT_2)
    desk.edit("exclude", "X")
    desk.edit("correct", DIFFERENTIAL, OCT_2, "--reassess", "--cause", "methodology")
    assert ends(desk, HOUSTON)[0] == "305.0000"
    settle(desk, OCT_2, "250")
    assert ends(desk, HOUSTON) == ("305.0000", "341.0000")
    assert "replay exactly" in desk("verify")


def test_foreign_folders_under_output_stop_no_run(desk):
    desk.put("quotes", quotes(OCT_2, {"crude.wti-cushing": 70}))
    for name in ("2018-10-02 (copy)", "2018", "20181002", "2018-13-45", "2018-09-30", "feed/old"):
        (desk.home / "output" / "latin" / name).mkdir(parents=True)
    (desk.home / "output" / "latin" / ".lists-through").write_text("oops")
    desk.run("latin", OCT_2)
    assert (desk.home / "output" / "latin" / OCT_2 / "prices.csv").exists()
