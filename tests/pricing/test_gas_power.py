from fractions import Fraction as F

import pytest

from tests.support.desk import exactly, pld, posted_pdf, ptax, quotes
from tests.support.needs import sample

DAY = "2024-03-25"
CONTRACTS = """\
contract,network,start,end,brent_pct,henry_hub_pct,constant_usd_mmbtu,indexed_brl_m3,index,index_base,volume
A,TAG,2020-01-01,2024-03-25,12,0,0,0.4,igpm,2024-01,300
B,TAG,2024-03-25,2030-12-31,0,115,5,0,,,100
C,NTS,2020-01-01,,10,0,0,0.5,ipca,2023-12,100
"""
INDEX = '[{"data":"01/01/2024","valor":"1"},{"data":"01/02/2024","valor":"2"},{"data":"01/03/2024","valor":"-1"}]'
QUOTES = {
    "crude.dated-brent": 80, "gas.henry-hub": 2, "lng.des-brazil": "10.125", "lng.regas-cost": "0.8",
    "petcoke.del-brazil": 100, "lpg.mont-belvieu.propane": 80, "lpg.mont-belvieu.butane": 100, "lpg.terminal-fee": 40,
    "freight.lpg.usgc-suape": 50, "freight.lpg.usgc-santos": 60,
}  # fmt: skip
M3, MWH, KCAL = F("26.8"), F("0.293071"), F("251995.76")
A = F(12, 100) * 80 * 5 / M3 + F("0.4") * F("1.02")
B = (F(115, 100) * 2 + 5) * 5 / M3
C = F(10, 100) * 80 * 5 / M3 + F("0.5") * F("1.01") * F("1.02")


@pytest.fixture
def gas(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("quotes", quotes(DAY, QUOTES))
    desk.put("contracts", CONTRACTS)
    desk.put("igpm", INDEX)
    desk.put("ipca", INDEX)
    desk.put("pld", pld([DAY], lambda _, hour: 100 + hour * 10))
    return desk


def test_networks_are_plain_means_and_brazil_is_over_all_contracts(gas):
    tag = exactly((A + B) / 2, 4)
    assert gas.worked("gas.network.tag", DAY) == {
        "value BRL/m3": tag,
        "value USD/m3": exactly(F(tag) / 5, 3),
        "value USD/MMBtu": exactly(F(tag) * M3 / 5, 3),
    }
    assert gas.worked("gas.network.brazil", DAY)["value BRL/m3"] == exactly((A + B + C) / 3, 4)
    assert gas.worked("gas.network.tbg", DAY) == {}


def test_weighting_by_volume_is_an_option(gas):
    gas.override("constants: {gas.weight-by-volume: {values: {2024-01-01: 1}}}")
    assert gas.worked("gas.network.tag", DAY)["value BRL/m3"] == exactly((3 * A + B) / 4, 4)


def test_an_index_month_counts_from_its_release(gas):
    gas.put("contracts", CONTRACTS.splitlines()[0] + "\nD,TBG,2020-01-01,,0,0,0,1,igpm,2024-02,\n")
    assert [gas.worked("gas.network.tbg", day)["value BRL/m3"] for day in ("2024-03-26", "2024-03-27")] == [
        "1.0000",
        "0.9900",
    ]
    gas.put("contracts", CONTRACTS.splitlines()[0] + "\nD,TBG,2020-01-01,,0,0,0,1,ipca,2024-01,\n")
    assert [gas.worked("gas.network.tbg", day)["value BRL/m3"] for day in ("2024-03-11", "2024-03-12")] == [
        "1.0000",
        "1.0200",
    ]


def test_a_gap_in_an_index_withholds_the_price(gas):
    gas.put("contracts", CONTRACTS.splitlines()[0] + "\nD,TBG,2020-01-01,,0,0,0,1,igpm,2023-10,\n")
    assert gas.worked("gas.network.tbg", DAY) == {}


@pytest.mark.parametrize(("port", "freight"), [("suape", 50), ("santos", 60)])
@pytest.mark.parametrize(("mix", "propane"), [("propane", 100), ("90-10", 90), ("70-30", 70), ("50-50", 50)])
def test_delivered_lpg(gas, port, freight, mix, propane):
    expected = F(propane, 100) * F("0.80") * 521 + F(100 - propane, 100) * 453 + 40 + freight
    assert gas.worked(f"lpg.{port}.{mix}", DAY) == {"value USD/t": exactly(expected, 2)}


def test_equivalent_prices_and_their_differentials(gas):
    usd_per_mmbtu = {
        "network": F(exactly((A + B + C) / 3, 4)) * M3 / 5,
        "henry-hub": F(2),
        "petcoke": 100 / (8390 * 1000 / KCAL),
        "lpg": F("527.66") / (11100 * 1000 / KCAL),
    }
    for fuel, price in usd_per_mmbtu.items():
        value = exactly(price / M3, 3)
        assert gas.worked(f"gas.equivalent.{fuel}", DAY) == {
            "value USD/m3": value,
            "differential USD/m3": exactly(F(value) - F("10.125") / M3, 3),
        }


def test_power_prices_and_spot_spreads(gas):
    assert gas.worked("power.pld.north", DAY) == {
        "low BRL/MWh": "100.00",
        "high BRL/MWh": "330.00",
        "average BRL/MWh": "215.00",
    }
    fuels = {"lng": F("10.925") * 5, "network": F(exactly((A + B + C) / 3, 4)) * M3}
    for name, fuel in fuels.items():
        for efficiency in (49, 60):
            spread = exactly(330 - fuel / MWH / F(efficiency, 100), 2)
            assert gas.worked(f"power.spread.spot.{name}-{efficiency}", DAY) == {
                "value BRL/MWh": spread,
                "value USD/MWh": exactly(F(spread) / 5, 3),
            }


def test_related_markets_keep_every_quoted_digit(gas):
    worked = [
        gas.worked(series, DAY) for series in ("lng.des-brazil", "crude.dated-brent", "gas.henry-hub", "fx.usd-brl")
    ]
    assert worked == [
        {"value USD/MMBtu": "10.125"},
        {"value USD/bbl": "80.00"},
        {"value USD/MMBtu": "2.00"},
        {"value BRL/USD": "5.00000"},
    ]


def test_an_input_is_carried_to_its_age_limit_and_power_prices_never(gas):
    assert gas.flags("gas.equivalent.henry-hub", "2024-04-04") == "carried"
    assert gas.worked("gas.equivalent.henry-hub", "2024-04-05") == {}
    assert gas.worked("power.spread.spot.lng-49", "2024-03-26") == {}
    assert gas.worked("gas.network.tag", "2024-03-22") == {}, "a later input must not serve an earlier day"


def test_example_contracts_and_stand_ins_serve_only_until_the_desk_has_its_own(desk):
    desk.load("ptax", ptax({DAY: "5.0000"}))
    desk.load("fred", f"observation_date,DCOILBRENTEU\n{DAY},80\n")
    desk.run("gas-power", DAY)
    assert desk.prices("gas.network.tbg", DAY)["value BRL/m3"] == exactly(
        sum(map(F, ("11.6", "13.9", "12.9", "11.9", "12.5"))) / 500 * 80 * 5 / M3, 4
    )
    assert set(desk.prices("gas.network.tbg", DAY, column="flags").values()) == {"indicative"}
    desk.load("contracts", CONTRACTS.splitlines()[0] + "\nC,NTS,2020-01-01,,10,0,0,0,,,\n")
    assert desk.prices("gas.network.tbg", DAY) == {}
    assert set(desk.prices("gas.network.nts", DAY, column="flags").values()) == {"indicative"}
    desk.load("quotes", quotes(DAY, {"crude.dated-brent": 80}))
    assert set(desk.prices("gas.network.nts", DAY, column="flags").values()) == {""}


def test_a_late_input_restates_what_depends_on_it_and_nothing_else(gas):
    gas.run("gas-power", DAY)
    gas.load("quotes", quotes(DAY, {"petcoke.del-brazil": 120}))
    assert {row["series"] for row in gas.rows("prices") if row["status"] == "restated"} == {"gas.equivalent.petcoke"}
    entries = gas.workspace.database.latest_write()
    assert "published nothing new" in gas.run("gas-power", DAY)
    assert gas.workspace.database.latest_write() == entries


def test_what_if_shows_what_moves_and_stores_nothing(gas):
    gas.run("gas-power", DAY)
    before = (gas.workspace.database.latest_write(), gas.rows("prices"))
    rows = gas.rows("what-if", DAY, "--set", "crude.dated-brent=95", "--set", "fx.usd-brl=6")
    nts = next(row for row in rows if (row["series"], row["unit"]) == ("gas.network.nts", "BRL/m3"))
    assert (nts["published"], nts["what_if"]) == (exactly(C, 4), exactly(C + (95 * 6 - 80 * 5) / M3 / 10, 4))
    assert {"power.spread.spot.network-49", "power.spread.spot.lng-60"} <= {row["series"] for row in rows}
    assert "gas.equivalent.petcoke" not in {row["series"] for row in rows}
    assert before == (gas.workspace.database.latest_write(), gas.rows("prices"))
    assert "did you mean 'crude.dated-brent'" in gas.refuses("what-if", DAY, "--set", "crude.dated-brnt=95")


def test_explain_gives_the_formula_with_its_numbers_down_to_the_raw_files(desk):
    desk.load("ptax", ptax({DAY: "5.0000"}), name="rates.csv")
    desk.load("quotes", quotes(DAY, {"crude.dated-brent": 80}), name="brent.csv")
    desk.load("pld", pld([DAY]), name="hours.csv")
    desk.run("gas-power", DAY)
    text = desk("explain", "power.spread.spot.network-49", DAY)
    assert f"= 100.50 - {desk.prices('gas.network.brazil', DAY)['value BRL/m3']} * 26.8 / 0.293071 / 0.49" in text
    assert all(f"from {name}, row 2" in text for name in ("rates.csv", "brent.csv", "hours.csv"))
    assert "lacks lng.des-brazil" in desk.refuses("explain", "power.spread.spot.lng-49", DAY)


@pytest.mark.slow
def test_auction_spreads_from_the_real_cost_price_and_plant_files(desk):
    files = {
        "ptax": ["bcb_ptax/reshaped_close_2021-05_2026-07.csv"],
        "pld": ["ccee_pld/pld_horario_2025.csv", "ccee_pld/pld_horario_2026.csv"],
        "cvu": ["ons_cvu/cvu_2026_first_week.csv"],
        "dispatch": ["ons_fuel/despacho_2024-09_2rows.csv", "ons_fuel/despacho_2026-09_8rows.csv"],
        "capacity": ["ons_fuel/CAPACIDADE_GERACAO_2025.csv"],
    }
    for kind, paths in files.items():
        desk("load", kind, *map(sample, paths))
    desk.load("quotes", quotes("2025-12-29", {"crude.dated-brent": 62, "lng.des-brazil": 10, "lng.regas-cost": 1}))
    desk.put("petrobras", posted_pdf("Óleo Combustível A1", ["01.12.2025"], [["PAULÍNIA (SP)", "LPA", "3.000,0000"]]))
    said = desk.run("gas-power", "2025-12-29", "2026-01-02")
    assert "dearer plants have no known fuel: PECEM 2 (plant 162, 2611.07)" in said
    assert desk.prices("power.cvu.fuel-oil", "2025-12-31") == {"value BRL/MWh": "946.07"}
    assert desk.prices("power.cvu.gas", "2025-12-31", column="flags") == {"value BRL/MWh": "dual-fuel;partial"}

    desk("load", "dispatch", sample("ons_fuel/reshaped_cvu_ceg_fuel_week_2025-01-04.csv"))
    rate, network = F("5.5024"), F(desk.prices("gas.network.brazil", "2025-12-31")["value BRL/m3"])
    expected = {
        "lng-49": F("2208.22") - 11 * rate / MWH / F("0.49"),
        "network-49": F("2208.22") - network * M3 / MWH / F("0.49"),
        "fuel-oil-38": F("2611.07") - 3000 / F("0.98") / (9590 * 1000 / KCAL) / MWH / F("0.38"),
    }
    for name, spread in expected.items():
        assert desk.prices(f"power.spread.auction.{name}", "2025-12-31")["value BRL/MWh"] == exactly(spread, 2)
    assert {row["date"] for row in desk.rows("prices", "power.spread.auction.*")} == {
        "2025-12-29",
        "2025-12-30",
        "2025-12-31",
        "2026-01-02",
    }
    assert "CVU of TERMOCEARA (plant 58)" in desk("explain", "power.spread.auction.lng-49", "2026-01-02")

    desk.load("plant-fuels", "plant,fuel\n162,diesel\n")
    assert desk.prices("power.cvu.fuel-oil", "2025-12-31") == {"value BRL/MWh": "2584.06"}
