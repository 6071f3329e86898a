"""The default sign-off holds what is unusual in a price's own market, and nothing else."""

import pytest

from tests.support.desk import deal, haul

pytestmark = pytest.mark.slow
RIBEIRAO, SANTOS = "ethanol.hydrous.ribeirao-preto", "diesel.fca.santos.differential"
TRUCK = {"product": "diesel-s10", "basis": "fca", "origin": "Santos", "price_type": "differential"}
MONDAY, TUESDAY, WEDNESDAY, THURSDAY = "2024-03-11", "2024-03-12", "2024-03-13", "2024-03-14"
OLD_HOLDS = "constants: {rule.hold-the-unusual: {values: {1900-01-01: 0}}}"


@pytest.fixture
def desk(new_desk):
    return new_desk(BALIZA_SIGN_OFF="exceptions")


def why(desk, day, series=RIBEIRAO):
    """Runs the day, and gives the price's holds."""
    desk.run("motor-fuels", day)
    return "".join(row["why"] for row in desk.rows("pending", series, "--from", day, "--to", day))


def trade(desk, day, price, sources=1, **columns):
    desk.put("deals", [deal(f"{day}-{n}", price, day=day, **columns) for n in range(sources)])


def approve_two_thin_days(desk, price=2500, series=RIBEIRAO, **columns):
    for day in (MONDAY, TUESDAY):
        trade(desk, day, price, **columns)
        assert why(desk, day, series) == "single source"
        desk.edit("approve", series, "--from", day)


@pytest.mark.parametrize(
    ("price", "holds"), [(2575, ""), (2576, "single source; moves over 3% from the last published price")]
)
def test_a_usually_thin_market_goes_out_within_three_percent(desk, price, holds):
    approve_two_thin_days(desk)
    trade(desk, WEDNESDAY, price)
    assert why(desk, WEDNESDAY) == holds


@pytest.mark.parametrize(
    ("price", "holds"), [(100, ""), (101, "single source; moves over 90 from the last published price")]
)
def test_a_thin_differential_may_move_three_tenths_of_its_outlier_distance(desk, price, holds):
    approve_two_thin_days(desk, 10, SANTOS, **TRUCK)
    trade(desk, WEDNESDAY, price, **TRUCK)
    assert why(desk, WEDNESDAY, SANTOS) == holds


def test_only_recent_approvals_of_thin_prices_count(desk):
    desk.override("constants: {sign-off.thin.days: {values: {1900-01-01: 2}}}")
    approve_two_thin_days(desk)
    assert (why(desk, WEDNESDAY), why(desk, THURSDAY)) == ("", "carried")


def test_approvals_of_liquid_prices_do_not_make_a_thin_one_usual(desk):
    for day in (MONDAY, TUESDAY):
        trade(desk, day, 2500, sources=3)
    desk.attempt("run", "motor-fuels", "--from", MONDAY, "--to", TUESDAY, "--offline", BALIZA_SIGN_OFF="all")
    desk.edit("approve", "--from", MONDAY, "--to", TUESDAY)
    trade(desk, WEDNESDAY, 2500)
    assert why(desk, WEDNESDAY) == "single source"


def test_all_still_holds_a_usually_thin_market(desk):
    approve_two_thin_days(desk)
    trade(desk, WEDNESDAY, 2500)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    assert why(desk, WEDNESDAY) == "single source"


@pytest.mark.parametrize(
    ("sources", "holds"), [(3, ""), (1, "single source; moves over 10% from the last published price")]
)
def test_a_held_move_holds_the_next_day_only_on_one_source(desk, sources, holds):
    trade(desk, MONDAY, 2400, sources=3)
    trade(desk, TUESDAY, 2700, sources=3)
    trade(desk, WEDNESDAY, 2700, sources=sources)
    assert [why(desk, day) for day in (MONDAY, TUESDAY, WEDNESDAY)] == [
        "",
        "moves over 10% from the assessment before",
        holds,
    ]


def test_a_vwa_outside_a_judged_range_is_held(desk):
    trade(desk, MONDAY, 2500, sources=3)
    desk.edit("judge", RIBEIRAO, MONDAY, "--low", 2440, "--high", 2460)
    assert why(desk, MONDAY) == "its VWA is outside the judged range"


@pytest.mark.parametrize(("override", "holds"), [("", ""), (OLD_HOLDS, "single source")])
def test_an_inherited_flag_holds_nothing_unless_the_desk_keeps_the_old_holds(desk, override, holds):
    desk.override(override)
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", 70) + haul("Araçatuba", "Paulínia", 160)[:1])
    desk.run("motor-fuels", "2024-03-22")
    desk.edit("approve", "--from", "2024-03-22")
    trade(desk, "2024-03-25", 2400, sources=3, origin="Araçatuba")
    assert why(desk, "2024-03-25", "ethanol.hydrous.sao-paulo") == holds
    assert "retired switch" not in desk.attempt("doctor", "--offline").out
    assert "exactly" in desk("verify")


def test_the_old_holds_ask_for_every_thin_price(desk):
    desk.override(OLD_HOLDS)
    approve_two_thin_days(desk)
    assert why(desk, WEDNESDAY) == "carried; single source"
