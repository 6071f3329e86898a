"""What is built on a price waits while that price waits, and nothing waits for ever."""

from datetime import UTC, datetime

import pytest

from baliza import clock
from baliza.runs.compute import run_range
from baliza.store import journal
from tests.support.desk import deal, haul, ptax, quotes

pytestmark = pytest.mark.slow
FRIDAY, MONDAY, TUESDAY = "2024-03-22", "2024-03-25", "2024-03-26"
RIBEIRAO, SAO_PAULO = "ethanol.hydrous.ribeirao-preto", "ethanol.hydrous.sao-paulo"
MARCH = haul("Araçatuba", "Paulínia", 170) + haul("Ribeirão Preto", "Paulínia", 72)
FEBRUARY = [
    row
    for origin, rate in (("Araçatuba", 160), ("Ribeirão Preto", 70))
    for row in haul(origin, "Paulínia", rate, day="2024-02-15")
]
SPREAD = "rin.spread.d5-d6"


def low(desk, series=SAO_PAULO, day=MONDAY):
    return desk.prices(series, day).get("low BRL/m3")


def why(desk, series=SAO_PAULO):
    return [row["why"] for row in desk.rows("pending", series)]


def discard(desk):
    (gate,) = journal.stopped_files(desk.workspace.database)
    desk.edit("discard", gate.id)


@pytest.fixture
def mills(desk):
    """February's freight, and a Monday whose low needs a rate: 2490 on February's, and 2498 on March's."""
    desk.put("freight", FEBRUARY)
    desk.put("deals", [deal("A", 2400, origin="Araçatuba"), deal("B", 2510), deal("C", 2520)])
    return desk


def test_a_price_waits_for_a_blocked_rate_under_any_setting_and_goes_out_when_it_is_mended(mills):
    mills.refuses("load", "freight", mills.file([*MARCH[:3], MARCH[3] | {"rate": 7_200_000}]))
    mills.run("motor-fuels", FRIDAY, MONDAY)
    assert why(mills) == [f"waits for freight.road.fuels.aracatuba.paulinia of {FRIDAY}"]
    assert "waiting for a file in quarantine (freight, gate 1)" in mills("explain", SAO_PAULO, MONDAY)
    mills.edit("approve", "--from", MONDAY)
    assert (low(mills), low(mills, RIBEIRAO)) == (None, "2510.00")
    mills.load("freight", MARCH)
    assert low(mills) == "2498.00"
    assert "exactly" in mills("verify")


def test_withdrawing_the_mended_file_puts_the_blocked_one_back(mills):
    mills.refuses("load", "freight", mills.file([*MARCH[:3], MARCH[3] | {"rate": 7_200_000}]))
    mills.load("freight", MARCH, name="mended.csv")
    mills.load("freight", MARCH[::-1], name="again.csv")
    assert "quarantine" not in mills.edit("withdraw", "mended.csv")
    assert "back in quarantine, at gate 1" in mills.edit("withdraw", "again.csv")
    mills.run("motor-fuels", FRIDAY, MONDAY)
    assert low(mills) is None


def test_once_the_file_is_given_up_the_earlier_rate_serves(mills):
    mills.refuses("load", "freight", mills.file([MARCH[0] | {"rate": 7_200_000}]))
    mills.run("motor-fuels", MONDAY)
    assert low(mills) is None
    discard(mills)
    assert low(mills) == "2490.00"


def test_a_price_waits_for_stored_rates_that_no_run_has_worked_in(mills):
    """The command works them in first. This is the guard for a file that comes in the middle of a run."""
    mills.run("motor-fuels", FRIDAY)
    mills.put("freight", MARCH)
    day = datetime.fromisoformat(MONDAY).date()
    run_range(mills.workspace, "motor-fuels", day, day)
    assert low(mills) is None
    assert "which no run has given yet" in mills("explain", SAO_PAULO, MONDAY)
    mills("restate")
    assert low(mills) == "2498.00"


def test_a_route_whose_rates_are_all_held_waits_for_an_editor(mills):
    mills.environ["BALIZA_SIGN_OFF"] = "exceptions"
    route = "freight.road.fuels.aracatuba.paulinia"
    mills.put("freight", [MARCH[0], MARCH[1] | {"id": "high", "rate": 290}, *MARCH[2:]])
    mills.run("motor-fuels", FRIDAY, MONDAY)
    assert (why(mills, route), low(mills)) == (["2 held reports"], None)
    mills.edit("exclude", "high")
    mills.edit("approve", "--from", FRIDAY)
    assert low(mills) == "2498.00"


def test_a_deal_that_sets_no_price_still_makes_its_market_wait(mills):
    """On the pending rate the deal is an outlier. On the rate that is approved, it may not be."""
    mills.put("freight", [row | {"rate": 600} if row["origin"] == "Araçatuba" else row for row in MARCH])
    mills.attempt("run", "motor-fuels", "--from", FRIDAY, "--offline", BALIZA_SIGN_OFF="all")
    mills.run("motor-fuels", MONDAY)
    assert why(mills) == ["waits for a pending price that it is built on"]


def test_a_range_is_not_carried_over_a_day_whose_file_is_blocked(desk):
    desk.put("deals", [deal("A", 2480, day=FRIDAY)])
    blocked = [deal("B", 2520), deal("C", 2_520_000)]
    desk.refuses("load", "deals", desk.file(blocked))
    desk.run("motor-fuels", TUESDAY)
    assert low(desk, RIBEIRAO, TUESDAY) is None
    desk.load("deals", [row | {"price": 2520} for row in blocked])
    assert low(desk, RIBEIRAO, TUESDAY) == "2520.00"


def test_a_formula_on_a_weekly_formula_waits_too(desk):
    desk.override(
        "formulas: {desk.net: {title: Net, report: motor-fuels, unit: BRL/m3,"
        " formula: '{ethanol.hydrous.center-south.ex-tax}'}}"
    )
    desk.put("deals", [deal("A", 2400, day="2024-03-15"), deal("B", 2500, day=FRIDAY)])
    desk.run("motor-fuels", "2024-03-15")
    desk.attempt("run", "motor-fuels", "--from", FRIDAY, "--offline", BALIZA_SIGN_OFF="all")
    desk.run("motor-fuels", MONDAY)
    assert desk.prices("desk.net", MONDAY) == {}
    desk.edit("approve", "--from", "2024-03-18", "--to", FRIDAY)
    assert desk.prices("desk.net", MONDAY) == {"value BRL/m3": "2069.10"}  # 2500 * 0.88 - 130.90


def rins(desk, day, d5, d6):
    traded = {"volume": 500_000, "day": day, "days": None, "period": "2024"}
    desk.put(
        "deals",
        [deal(f"{code}{day}", price, product=f"rin-{code}", **traded) for code, price in (("d5", d5), ("d6", d6))],
    )


@pytest.mark.parametrize("is_before_houstons_cut_off", [True, False])
def test_motor_fuels_before_biofuels_restates_nothing(desk, monkeypatch, is_before_houstons_cut_off):
    monday, tuesday = "2024-01-15", "2024-01-17"
    desk.put("ptax", ptax({tuesday: "5.0000"}))
    rins(desk, "2024-01-16", 60, 50)
    desk.run("biofuels", monday, "2024-01-16")
    with monkeypatch.context() as at_half_past_five:
        if is_before_houstons_cut_off:
            at_half_past_five.setattr(clock, "now", lambda: datetime(2024, 1, 17, 20, 30, tzinfo=UTC))
        else:
            rins(desk, tuesday, 70, 50)
        desk.run("motor-fuels", tuesday)
    assert desk.prices(SPREAD, tuesday) == {}
    rins(desk, tuesday, 70, 50)
    desk.run("biofuels", tuesday)
    assert desk.prices(SPREAD, tuesday) == {"2024 value USD/m3": "52.83"}  # 0.20 USD a gallon
    assert {row["status"] for row in desk.rows("prices")} == {"new"}


def test_a_desk_that_only_quotes_rins_does_not_wait(desk):
    desk.put("quotes", quotes(MONDAY, {"rin.d5@2024": 70, "rin.d6@2024": 50}))
    desk.run("motor-fuels", MONDAY)
    assert desk.prices(SPREAD, MONDAY) == {"2024 value USD/m3": "52.83"}


def test_a_month_to_date_waits_for_an_earlier_day_of_its_month(desk):
    series = "ethanol.us.argo.prompt"
    argo = {"product": "us-ethanol", "basis": "in-tank", "destination": "Argo", "volume": 10_000}
    desk.put("deals", [deal("A", 160, day="2024-03-01", **argo), deal("B", 170, day="2024-03-04", **argo)])
    desk.attempt("run", "biofuels", "--from", "2024-03-01", "--offline", BALIZA_SIGN_OFF="all")
    desk.run("biofuels", "2024-03-04")
    assert "mtd USc/gal" not in desk.prices(series, "2024-03-04")
    desk.edit("approve", "--from", "2024-03-01")
    assert desk.prices(series, "2024-03-04")["mtd USc/gal"] == "165.0000"


def test_reports_run_after_those_that_they_read_through_another(desk):
    desk.override(
        "formulas: {desk.spread: {title: Ours, report: gas-power, stage: markets, unit: USD/m3,"
        " formula: '{lcfs.california.ci-point.per-m3}'}}"
    )
    order = desk.workspace.plan.reports_in_order(["gas-power", "motor-fuels", "biofuels"])
    assert order == ["biofuels", "motor-fuels", "gas-power"]


ENDINGS = {
    "closure": f"closures: {{brazil: [{MONDAY}]}}",
    "switched off": "reports: {motor-fuels: {enabled: false}}",
    "retirement": f"markets: {{{RIBEIRAO}: {{changes: {{{MONDAY}: {{retired: true}}}}}}}}",
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_moot_price_is_cleared_with_no_rerun_and_stays_so(desk, ending):
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    desk.put("deals", [deal(name, 2500, day=FRIDAY) for name in "ABC"])
    desk.run("motor-fuels", FRIDAY, MONDAY)
    assert why(desk, RIBEIRAO) == ["carried"]
    desk.override(ENDINGS[ending])
    desk.edit("approve", RIBEIRAO, "--from", MONDAY)
    desk.put("deals", [deal("late", 2510)])
    desk("restate")
    assert (why(desk, RIBEIRAO), low(desk, RIBEIRAO)) == ([], None)
    assert "exactly" in desk("verify")
    desk.override("")
    desk.run("motor-fuels", MONDAY)
    assert why(desk, RIBEIRAO) == ["single source"]


def test_the_day_after_a_closure_carries_the_day_before_it(desk):
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    desk.put("deals", [deal(name, 2500, day=FRIDAY) for name in "ABC"])
    desk.run("motor-fuels", FRIDAY, TUESDAY)
    desk.override(ENDINGS["closure"])
    desk.edit("approve", RIBEIRAO, "--from", TUESDAY)
    assert low(desk, RIBEIRAO, TUESDAY) == "2500.00"
