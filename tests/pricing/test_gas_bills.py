from datetime import date
from fractions import Fraction as F

import pytest

from baliza.overrides import checked_catalog
from tests.support.desk import exactly, ptax, quotes
from tests.support.needs import sample

HEADER = "contract,network,start,end,brent_pct,henry_hub_pct,constant_usd_mmbtu,indexed_brl_m3,index,index_base\n"


@pytest.fixture
def buyer(desk):
    """Brent is 70 and the dollar 5 until the end of January 2024, then 90 and 6."""
    weekdays = [
        day
        for day in checked_catalog().schedules["every-day"].days(date(2023, 10, 1), date(2024, 5, 2))
        if day.weekday() < 5
    ]
    late = date(2024, 2, 1)
    desk.put(
        "ptax",
        ptax({day: 6 if day >= late else 5 for day in weekdays if checked_catalog().calendars["brazil"].is_open(day)}),
    )
    desk.put(
        "quotes", [row for day in weekdays for row in quotes(day, {"crude.dated-brent": 90 if day >= late else 70})]
    )
    desk.put(
        "igpm", [{"data": f"01/{month:02}/{year}", "valor": 1} for year in (2022, 2023, 2024) for month in range(1, 13)]
    )
    desk.put("contracts", HEADER + "Alfa 1,TAG,2020-01-01,,10,0,0,0.5,igpm,2023-01\n")
    return desk


def test_the_billed_price_uses_months_m4_to_m2_and_the_index_through_last_march(buyer):
    molecule = F(70 * 5, 10) / F("26.8")
    expected = {
        "value BRL/m3": exactly(molecule + F("0.5") * F("1.01") ** 2, 4),
        "molecule BRL/m3": exactly(molecule, 4),
    }
    for series in ("gas.billed.tag", "gas.billed.brazil", "gas.billed.contract.alfa-1"):
        assert buyer.worked(series, "2024-02-01") == buyer.worked(series, "2024-04-30") == expected
    # January has 23 weekdays and 22 closes; February and March together have 42 and 39.
    molecule = F(23 * 70 + 42 * 90, 65) / 10 * F(22 * 5 + 39 * 6, 61) / F("26.8")
    assert buyer.worked("gas.billed.tag", "2024-05-02")["value BRL/m3"] == exactly(
        molecule + F("0.5") * F("1.01") ** 14, 4
    )


def test_the_next_reset_holds_the_latest_values_and_ends_at_the_billed_molecule(buyer):
    billed = buyer.worked("gas.billed.tag", "2024-05-02")["molecule BRL/m3"]
    early, last = (buyer.worked("gas.next-reset.tag", day) for day in ("2024-02-01", "2024-03-28"))
    assert early["2024-05 molecule BRL/m3"] == last["2024-05 molecule BRL/m3"] == billed
    assert (early["2024-05 window-fixed pct"], last["2024-05 window-fixed pct"]) == (exactly(F(2300, 61), 2), "100.00")
    assert buyer.flags("gas.next-reset.tag", "2024-02-01") == "estimate"


def test_a_window_with_a_long_hole_gives_no_bill(buyer):
    assert buyer.worked("gas.billed.tag", "2024-01-31") == {}


def test_the_november_2025_reset_on_the_real_samples(desk):
    desk.put("ptax", sample("bcb_ptax/reshaped_close_2021-05_2026-07.csv").read_bytes())
    desk.put("fred", sample("fred/DCOILBRENTEU.csv").read_bytes())
    desk.put("contracts", HEADER + "A,NTS,2020-01-01,,11.9,0,0,0,,\n")
    before, after = (F(desk.worked("gas.billed.nts", day)["molecule BRL/m3"]) for day in ("2025-10-31", "2025-11-03"))
    assert exactly((after / before - 1) * 100, 1) == "-2.5"
    assert F(desk.worked("gas.next-reset.nts", "2025-09-30")["2025-11 molecule BRL/m3"]) == after


def test_anp_prices_stand_beside_billed_prices_with_their_caveat(buyer):
    buyer(
        "load",
        "anp-gas",
        sample("anp_ppg/distribuidoras-consumidores-livres.csv"),
        sample("anp_ppg/vendas-entre-produtores.csv"),
    )
    buyer.run("gas-power", "2024-03-25")
    rows = {
        (row["month"], row["network"]): row
        for row in buyer.rows("anp-check", "--from", "2024-03-01", "--to", "2024-08-31")
    }
    assert rows["2024-08", "NTS"]["anp_with_taxes_brl_mmbtu"] == "81.1"
    assert rows["2024-03", "TAG"]["billed_brl_mmbtu"] == exactly(
        F(buyer.prices("gas.billed.tag", "2024-03-25")["value BRL/m3"]) * F("26.8"), 2
    )
    assert "ANP's prices include taxes" in buyer("anp-check")
