"""A gas budget: its curves and their stand-ins, its scenario and totals, and what must hold for any contract."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction as F
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import baliza
from baliza.calendars.days import add_months, month_name, months_between
from baliza.queries.gas.budget import budget
from baliza.queries.gas.invoice import invoice
from tests.intake.parsing import facts, refusal
from tests.sources.contract_samples import outlook
from tests.support.desk import contract, exactly, ptax, quotes, table
from tests.support.gas import BRENT, FIRST, FX, HENRY_HUB, M3, curve, tiered, volume, with_market

SEEN = "2024-02-20"


@pytest.fixture
def buyer(desk):
    with_market(desk).put("contracts", [contract(brent_pct=10, volume=1000, end="2025-12-31")])
    return desk


def first_line(desk, month, *options, day=SEEN):
    row, *_ = desk.rows("budget", "A", "--from", month, "--to", month, "--date", day, *options)
    return row


def price_at(brent, dollar=5):
    return exactly(F(brent) / 10 * dollar / M3, 4)


def test_an_open_window_is_the_mean_of_its_months_from_the_best_that_was_out(buyer):
    assert first_line(buyer, "2024-04")["price"] == price_at(70)
    assert first_line(buyer, "2024-05")["price"] == price_at(F(80 + 82 + 82, 3))
    assert "crude.dated-brent, 2024-02 to 2024-03: the latest value, of 2024-02-20, held" in buyer(
        "budget", "--from", "2024-05", "--to", "2024-05", "--date", SEEN
    )
    buyer.put("curves", curve("2024-02-01", BRENT, {"2024-01": 50, "2024-02": 90, "2024-03": 91}))
    buyer.put("curves", curve(SEEN, BRENT, {"2024-03": 100}) + curve(SEEN, FX, {"2024-02": 5.5, "2024-03": 6}))
    row = first_line(buyer, "2024-05")
    assert (row["price"], row["flags"]) == (price_at(90, F(11, 2)), "estimate")


def test_eias_outlook_stands_in_from_the_day_it_came_out_for_the_months_that_no_curve_has(buyer):
    buyer.put("eia-outlook", outlook(brent=(1, 1, 99, 99)), "mar24_base.xlsx")
    before, after = (first_line(buyer, "2024-05", day=day) for day in ("2024-03-11", "2024-03-12"))
    assert (before["price"], before["flags"]) == (price_at(82), "estimate")
    assert (after["price"], after["flags"]) == (price_at(87), "estimate;indicative")
    buyer.put("curves", curve("2024-03-01", BRENT, {"2024-03": 93}))
    row = first_line(buyer, "2024-05", day="2024-03-12")
    assert (row["price"], row["flags"]) == (price_at(85), "estimate")


def test_an_index_counts_its_released_months_then_the_curve_then_its_mean_rate(buyer):
    buyer.put("contracts", [contract(volume=1000, indexed_brl_m3=1, index="igpm", index_base="2023-11")])
    buyer.put("igpm", [{"data": "01/01/2024", "valor": "2.2"}])
    buyer.put("curves", curve(SEEN, "IGP-M", {"2024-01": 0, "2024-02": "0.5"}))
    assert first_line(buyer, "2024-05")["price"] == exactly(F("1.01") * F("1.022") * F("1.005") * F("1.011"), 4)


def test_a_scenario_moves_only_months_to_come_and_stands_beside_the_base(buyer):
    row = first_line(buyer, "2024-05", "--set", f"{BRENT}=95", "--set", f"{BRENT}@2024-03=125")
    assert (row["price"], row["base_price"]) == (price_at(100), price_at(F(244, 3)))
    assert Decimal(row["change"]) == Decimal(row["amount"]) - Decimal(row["base_amount"])
    with mock.patch.dict("os.environ", buyer.environ):
        frame = baliza.budget("A", "2024-05", date(2024, 5, 1), date=SEEN, scenario={BRENT: 110.0})
        assert len(baliza.budget(date=SEEN).query("item == 'total'")) == 12 + 1
    assert (str(frame["price"][0]), list(frame)) == (price_at(100), list(row))


@pytest.mark.parametrize(
    ("options", "says"),
    [
        (("--set", "brent=90"), "unknown input 'brent'"),
        (("--set", f"{FX}=500"), "outside its plausible range"),
        (("--set", f"{BRENT}@2024-01=90"), "is already known"),
        (("--to", "2024-04"), "before it starts"),
        (("--from", "2026-01", "--to", "2026-02"), "no contract is in force"),
        (("--date", "2024-09-30", "--to", "2024-11", "--from", "2024-11"), "for lack of crude.dated-brent"),
    ],
)
def test_a_budget_that_cannot_be_worked_out_says_why(buyer, options, says):
    assert says in buyer.refuses("budget", "--from", "2024-05", "--to", "2024-06", "--date", SEEN, *options)


def test_a_total_that_lacks_a_contract_is_partial_and_says_why(buyer):
    buyer.put("contracts", [contract(contract="B", brent_pct=10)])
    buyer.put("gas-volumes", [volume("2024-03", 5000, kcal_m3="", name="B")])
    asked = ("budget", "--from", "2024-03", "--to", "2024-04", "--date", SEEN)
    totals = {(row["contract"], row["month"]): row for row in buyer.rows(*asked) if row["item"] == "total"}
    assert {key for key, row in totals.items() if "partial" in row["flags"]} == {
        ("b", "(all)"),
        ("(all)", "2024-04"),
        ("(all)", "(all)"),
    }
    assert totals["(all)", "(all)"]["amount"] == exactly(66_000 * F(price_at(70)), 2)
    assert "b has no bill for 2024-04" in buyer(*asked)


@pytest.mark.slow
def test_a_curve_sets_no_published_price_and_a_years_rate_is_blocked(buyer):
    buyer.run("gas-power", SEEN)
    published = buyer.rows("prices")
    buyer.load("curves", curve(SEEN, BRENT, {"2024-02": 150, "2024-03": 150}))
    buyer.load("eia-outlook", outlook(), name="mar24_base.xlsx")
    assert "nothing new" in buyer.run("gas-power", SEEN)
    assert buyer.rows("prices") == published
    assert "is above 3" in buyer.refuses("load", "curves", buyer.file(curve(SEEN, "ipca", {"2024-03": "4.5"})))


@pytest.mark.parametrize(
    "saved",
    [
        "Data;Mês;Brent (US$/bbl);Dólar;IGP-M (% a.m.)\n20/02/2024;mar/24;82,5;5,1;0,3\n20/02/2024;abr/24;81;5,2;\n",
        f"date,series,2024-03,Apr-24\n{SEEN},Dated Brent,82.5,81\n{SEEN},PTAX,5.1,5.2\n{SEEN},igpm,0.3,\n",
    ],
)
def test_a_wide_table_of_curves_reads_as_a_long_one(saved):
    values = {BRENT: {"2024-03": 82.5, "2024-04": 81}, FX: {"2024-03": 5.1, "2024-04": 5.2}, "igpm": {"2024-03": 0.3}}
    long = table([row for series, months in values.items() for row in curve(SEEN, series, months)])
    assert sorted(facts("curves", saved), key=str) == sorted(facts("curves", long), key=str)


@pytest.mark.parametrize(
    ("series", "value", "says"), [("crude.wti", 70, "crude.wti"), ("ipca", "2% a.a.", "that of one month")]
)
def test_a_curve_that_no_budget_could_use_is_refused(series, value, says):
    assert says in refusal("curves", table(curve(SEEN, series, {"2024-03": value})))


def cents(low, high):
    return st.decimals(low, high, places=2)


def optional(values):
    return st.just("") | values


@st.composite
def terms(draw, start):
    """The rows of one period of the contract A."""
    shared = {
        "start": start,
        "end": "2025-12-31",
        "volume": draw(st.integers(1000, 3_000_000)),
        "brent_floor": draw(optional(cents(60, 80))),
        "brent_cap": draw(optional(cents(80, 90))),
        "reset_every": draw(st.sampled_from(["", 1, 2, 3, 4, 6])),
        "reset_month": draw(optional(st.integers(1, 12))),
        "window_months": draw(optional(st.integers(1, 3))),
        "window_lag": draw(optional(st.integers(0, 1))),
        "take_or_pay_pct": draw(optional(cents(50, 100))),
        "icms_pct": draw(optional(cents(7, 20))),
        "pis_cofins_pct": draw(optional(cents(3, 10))),
        "indexed_brl_m3": draw(cents(0, 1)),
        "index": "igpm",
        "index_base": "2023-02",
    }
    ends = draw(st.lists(st.integers(10, 150), min_size=1, max_size=4, unique=True))
    return [
        contract(up_to_pct=end, brent_pct=draw(cents(5, 17)), henry_hub_pct=draw(st.just(0) | cents(50, 120)), **shared)
        for end in ends
    ]


@st.composite
def contract_files(draw):
    """A contract's first file, and at times a later one whose terms start within a month."""
    files = [draw(terms("2023-01-01"))]
    if draw(st.booleans()):
        files.append(draw(terms(draw(st.dates(date(2024, 3, 2), date(2024, 6, 30))))))
    return files


def uneven_brent(day):
    return f"{70 + day.toordinal() % 17 + day.day / 100:.2f}"


def desk_with(new_desk, files, last=date(2024, 6, 30)):
    desk = with_market(new_desk(), last=last, brent=uneven_brent)
    for rows in files:
        desk.put("contracts", rows)
    return desk


def without_flags(statement):
    return [row[:6] for row in statement.rows()]


@pytest.mark.slow
@settings(max_examples=25)
@given(contract_files(), st.integers(3, 6), st.integers(0, 100_000_000), st.integers(8500, 10_000), st.integers(0, 30))
def test_a_budget_of_a_known_month_is_its_invoice_and_the_lines_add_up(new_desk, files, month, metered, heat, days_in):
    desk = desk_with(new_desk, files)
    first = date(2024, month, 1)
    desk.put("gas-volumes", [volume(month_name(first), metered, heat)])
    desk.put("curves", curve("2024-02-01", BRENT, {month_name(each): 150 for each in months_between(FIRST, first)}))
    workspace = desk.workspace
    rows = without_flags(invoice(workspace, "A", first))
    assert without_flags(budget(workspace, "A", first, first, day=first + timedelta(days=days_in))) == rows
    amounts = defaultdict(F)
    for _, _, item, taken, price, amount in rows:
        amounts[item.rstrip("-1234")] += F(amount)
        assert taken is None or (taken > 0 and str(amount) == exactly(F(taken) * F(price), 2))
    assert sum(row[3] for row in rows if row[2].startswith("tranche")) == int(exactly(F(metered * heat, 9400), 0))
    assert amounts["tranche"] == amounts["net"]
    assert amounts["net"] + amounts["taxes"] + amounts["take-or-pay"] == amounts["total"]


@pytest.mark.slow
@settings(max_examples=12)
@given(contract_files(), st.dates(date(2024, 2, 1), date(2024, 3, 11)), st.booleans())
def test_nothing_dated_after_its_day_changes_a_budget_and_its_totals_add_up(new_desk, files, day, has_curves):
    desk = desk_with(new_desk, [*files, tiered(contract="B", end="2024-09-30")], last=day)
    months = months_between(day, add_months(day, 14))

    def curves(dated, level):
        values = {BRENT: 80, HENRY_HUB: 3, FX: 5, "igpm": 0.5}
        return [
            row
            for name, value in values.items()
            for row in curve(dated, name, dict.fromkeys(map(month_name, months), value * level))
        ]

    def seen():
        found = budget(desk.workspace, "", months[0], months[-1], day=day)
        return list(found.rows()), list(map(str, found.remarks))

    if has_curves:
        desk.put("curves", curves(day, level=1))
    rows, remarks = seen()
    later = [day + timedelta(days=ahead) for ahead in range(1, 60)]
    desk.put("curves", curves(later[0], level=2))
    desk.put("ptax", ptax({each: 6 for each in later if each.weekday() < 5}))
    desk.put(
        "quotes", [row for each in later if each.weekday() < 5 for row in quotes(each, {BRENT: 150, HENRY_HUB: 9})]
    )
    desk.put("igpm", [{"data": f"{first:%d/%m/%Y}", "valor": 2} for first in months[1:4]])
    desk.put("eia-outlook", outlook(), "mar24_base.xlsx")
    assert seen() == (rows, remarks)
    totals = {(name, month): amount for name, month, item, _, _, amount, _ in rows if item == "total"}
    bills = {key: amount for key, amount in totals.items() if "(all)" not in key}
    for (name, month), amount in totals.items():
        assert amount == sum(
            its for (of, when), its in bills.items() if name in (of, "(all)") and month in (when, "(all)")
        )
