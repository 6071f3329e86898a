"""A contract's own terms: tranches, a floor and a cap, and its calendar."""

from datetime import date
from fractions import Fraction as F

import pytest

from tests.intake.parsing import facts, refusal
from tests.support.desk import contract, exactly, table
from tests.support.gas import BRENT, M3, tiered, with_market

VALUE = "value BRL/m3"


@pytest.fixture
def buyer(desk):
    return with_market(desk)


def price(share, brent):
    return F(str(share)) / 100 * brent * 5 / M3


def test_tranches_enter_every_series_at_their_mean_at_the_whole_quantity(buyer):
    buyer.put("contracts", tiered()[::-1])
    assert buyer.worked("gas.network.tag", "2024-03-25")[VALUE] == exactly(price(11.44, 84), 4)
    assert buyer.worked("gas.billed.contract.a", "2024-03-25")[VALUE] == exactly(price(11.44, 70), 4)
    mean = F(23 * 80 + 21 * 82 + 21 * 84, 65)
    assert buyer.worked("gas.next-reset.brazil", "2024-03-25")[f"2024-05 {VALUE}"] == exactly(price(11.44, mean), 4)


@pytest.mark.parametrize(
    ("tranches", "share"),
    [(((50, 12), ("", 10)), 11), (((50, 12), (70, 10)), 11), (((100, 12), (120, 10)), 12), (((110, 12), ("", 9)), 12)],
)
def test_the_last_tranche_takes_all_beyond_and_one_past_the_quantity_counts_for_nothing(buyer, tranches, share):
    buyer.put("contracts", [contract(up_to_pct=end, brent_pct=its_share) for end, its_share in tranches])
    assert buyer.worked("gas.network.tag", "2024-03-25")[VALUE] == exactly(price(share, 84), 4)


@pytest.mark.slow
def test_a_floor_and_cap_bound_the_days_brent_or_the_windows_mean_and_reach_what_if_and_explain(buyer):
    buyer.put("contracts", [contract(brent_pct=10, brent_floor=75, brent_cap=83)])
    days = {"2024-02-01": 82, "2024-03-25": 83}
    assert {day: buyer.worked("gas.network.tag", day)[VALUE] for day in days} == {
        day: exactly(price(10, brent), 4) for day, brent in days.items()
    }
    assert buyer.worked("gas.billed.tag", "2024-03-25")[VALUE] == exactly(price(10, 75), 4)
    # March's 84 is over the cap, and the mean of the window is not.
    mean = F(23 * 80 + 21 * 82 + 21 * 84, 65)
    assert buyer.worked("gas.billed.tag", "2024-05-02")[VALUE] == exactly(price(10, mean), 4)
    buyer.run("gas-power", "2024-03-25")
    moved = buyer.rows("what-if", "2024-03-25", "--set", f"{BRENT}=40")
    (network,) = [row for row in moved if (row["series"], row["unit"]) == ("gas.network.tag", "BRL/m3")]
    assert network["what_if"] == exactly(price(10, 75), 4)
    assert "min(max(crude.dated-brent, 75), 83)" in buyer("explain", "gas.network.tag", "2024-03-25")


@pytest.mark.parametrize(
    ("calendar", "day", "brent"),
    [
        ({"reset_every": 1, "window_months": 1, "window_lag": 0}, "2024-03-25", 82),
        ({"reset_every": 1, "window_months": 1, "window_lag": 1}, "2024-03-25", 80),
        ({"reset_every": 6, "reset_month": 10, "window_months": 1}, "2024-03-28", 70),
        ({"reset_every": 6, "reset_month": 10, "window_months": 1}, "2024-04-01", 82),
        (
            {"reset_every": 12, "reset_month": 3, "window_months": 2, "window_lag": 0},
            "2024-06-03",
            F(23 * 80 + 21 * 82, 44),
        ),
    ],
)
def test_a_contract_is_billed_on_its_own_calendar(buyer, calendar, day, brent):
    buyer.put("contracts", [contract(brent_pct=10, **calendar)])
    assert buyer.worked("gas.billed.tag", day)[VALUE] == exactly(price(10, brent), 4)


def test_the_indexed_part_resets_in_may_on_any_calendar(buyer):
    indexed = {"indexed_brl_m3": 1, "index": "igpm", "index_base": "2023-01"}
    buyer.put("contracts", [contract(reset_every=6, reset_month=1, **indexed)])
    billed = [buyer.worked("gas.billed.tag", day)[VALUE] for day in ("2024-04-30", "2024-05-02")]
    assert billed == [exactly(F("1.01") ** months, 4) for months in (2, 14)]


def test_a_networks_next_reset_is_its_first_and_the_other_contracts_keep_their_price(buyer):
    monthly = contract(contract="M", brent_pct=10, reset_every=1, window_months=1, window_lag=0)
    yearly = contract(contract="Y", network="NTS", brent_pct=10, reset_every=12, reset_month=9)
    buyer.put("contracts", [contract(brent_pct=12), monthly, yearly])
    coming = buyer.worked("gas.next-reset.tag", "2024-02-29")
    assert coming[f"2024-03 {VALUE}"] == exactly((price(12, 70) + price(10, 82)) / 2, 4)
    assert coming[f"2024-03 {VALUE}"] == buyer.worked("gas.billed.tag", "2024-03-01")[VALUE]
    assert f"2024-05 {VALUE}" in buyer.worked("gas.next-reset.contract.a", "2024-02-29")
    not_begun = buyer.worked("gas.next-reset.nts", "2024-02-29")
    assert (not_begun[f"2024-09 {VALUE}"], not_begun["2024-09 window-fixed pct"]) == (exactly(price(10, 82), 4), "0.00")


@pytest.mark.slow
def test_a_later_file_replaces_all_of_a_periods_tranches_and_its_withdrawal_brings_them_back(buyer):
    assert "Records: 1 new" in buyer.load("contracts", [*tiered(), tiered()[1]])
    later = buyer.file([contract(up_to_pct=60, brent_pct=12)], "later.csv")
    assert "must give every tranche" in buyer.attempt("load", "contracts", later).err
    assert buyer.worked("gas.network.tag", "2024-03-25")[VALUE] == exactly(price(12, 84), 4)
    buyer.edit("withdraw", "later.csv")
    assert buyer.worked("gas.network.tag", "2024-03-25")[VALUE] == exactly(price(11.44, 84), 4)


def with_second(**changes):
    first, second, third = tiered()
    return [first, second | changes, third]


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        (tiered(brent_floor=90, brent_cap=80), "floor, 90, is above its cap, 80"),
        ([contract(henry_hub_pct=115, brent_floor=60)], "a Brent floor or cap, and no brent_pct"),
        (with_second(up_to_pct=60), "row 3: row 2 gives another price"),
        ([contract(brent_pct=12), contract(brent_pct=11)], "needs its own up_to_pct"),
        (with_second(icms_pct=""), "row 3: it differs in icms_pct from row 2"),
        ([*tiered(constant_usd_mmbtu=1)[:2], tiered(constant_usd_mmbtu="")[2]], "row 4: it leaves constant"),
        (with_second(network="NTS", end="2025-12-31"), "differs in network, end"),
        (with_second(start="2024-02-01"), "overlap"),
        (tiered(volume=""), "take-or-pay is a share of the daily quantity"),
        (tiered(reset_every=5), "does not divide a year"),
        (tiered(reset_every=0), "does not divide a year"),
        (tiered(reset_month=13), "must be from 1 to 12"),
        (tiered(window_months=0), "must be from 1 to 24"),
        (tiered(take_or_pay_pct=120), "must be from 0 to 100"),
        (tiered(icms_pct="0.12"), "write a percentage"),
        (with_second(up_to_pct="0.9"), "write a percentage"),
        (tiered(brent_flor=70), "'brent_flor' looks like a term"),
        (tiered(desconto="0,5"), "'desconto' looks like a term"),
        (tiered(jkm_pct=15), "'jkm_pct' looks like a term"),
        (tiered(bonus="2%"), "'bonus' looks like a term"),
        (tiered(confidentail="yes"), "'confidentail' looks like a term"),
    ],
)
def test_terms_that_cannot_hold_and_unknown_terms_are_refused(rows, says):
    assert says in refusal("contracts", table(rows))


def test_tranches_may_follow_different_benchmarks():
    rows = [contract(up_to_pct=60, brent_pct=12, henry_hub_pct=""), contract(brent_pct="", henry_hub_pct=115)]
    assert len(facts("contracts", table(rows))) == 2


def test_an_unknown_column_that_is_no_term_or_is_empty_is_left_out():
    others = {"CNPJ": "33000167000101", "fornecedor": "Alfa", "tranche": 1, "desconto": "", "premium": 0}
    assert facts("contracts", table(tiered(**others))) == facts("contracts", table(tiered()))


@pytest.mark.slow
def test_a_profile_may_ignore_a_column_that_looks_like_a_term(desk):
    desk.override("profiles: {ours: {kind: contracts, headers: [multa], ignore: [multa]}}")
    assert "multa (the profile ignores it)" in desk.load("contracts", tiered(multa=30))


def test_the_terms_are_read_in_portuguese():
    header = "Contrato;Malha;Início;Fim;QDC (mil m³/dia);Limite da faixa (%);Brent (%);Henry Hub;Constante;Indexado"
    header += ";Piso (US$/bbl);Teto;Reajuste a cada (meses);Retirada mínima;ICMS (%);PIS/COFINS;Confidencial\n"
    rows = [
        f"A;TAG;01/01/2024;31/12/2024;1000;{end}%;{share};;;;70;85,5;6;80%;12;9,25;Sim\n"
        for end, share in ((60, "11,9"), (90, "11"), (115, "10"))
    ]
    empty = dict.fromkeys(("henry_hub_pct", "constant_usd_mmbtu", "indexed_brl_m3"), "")
    plain = tiered(brent_floor=70, brent_cap="85.5", reset_every=6, confidential="yes", **empty)
    assert facts("contracts", header + "".join(rows)) == facts("contracts", table(plain))


def test_the_examples_have_petrobrass_tranches(desk):
    with_market(desk, date(2025, 12, 20), date(2026, 1, 10), brent=lambda day: 70)
    shares = {
        "2025-12-30": [F(6, 10) * F(slope) + F("4.3") for slope in ("11.6", "13.9", "12.9", "11.9")],
        "2026-01-05": [F(9, 10) * F(slope) + 1 for slope in ("13.9", "12.9", "11.9")],
    }
    for day, of_petrobras in shares.items():
        mean = (sum(of_petrobras) + F("12.5")) / (len(of_petrobras) + 1)
        assert desk.worked("gas.network.tbg", day)[VALUE] == exactly(price(mean, 70), 4)
