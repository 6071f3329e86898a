"""A month's gas invoice, and the causes of a supplier's other total."""

import io
from datetime import date
from decimal import Decimal
from fractions import Fraction as F
from unittest import mock

import openpyxl
import pytest

import baliza
from tests.intake.parsing import facts, refusal
from tests.support.desk import contract, exactly, table
from tests.support.gas import M3, recalculated, tiered, volume, with_market

TAXED = F("0.88") * F("0.9075")


def rounded_price(share, brent=70):
    return F(exactly(F(share) / 100 * brent * 5 / M3, 4))


def net_of(*lines):
    return sum(F(exactly(taken * price, 2)) for taken, price in lines)


def bill(desk, month, *options):
    return [
        (row["item"], row["volume"], row["price"], row["amount"]) for row in desk.rows("invoice", "A", month, *options)
    ]


def total(desk, month, column="amount"):
    return next(row[column] for row in desk.rows("invoice", "A", month) if row["item"] == "total")


@pytest.fixture
def buyer(desk):
    with_market(desk)
    desk.put("contracts", tiered())
    desk.put("gas-volumes", [volume("2024-03", 20_000_000), volume("2024-05", 33_000_000, 9520)])
    return desk


def test_what_is_not_taken_is_charged_after_taxes_at_the_first_tranches_molecule(buyer):
    buyer.put("contracts", tiered(indexed_brl_m3="0.5", index="igpm", index_base="2023-03"))
    assert bill(buyer, "2024-03") == [
        ("tranche-1", "18600000", "2.0541", "38206260.00"),
        ("tranche-2", "1400000", "1.9366", "2711240.00"),
        ("net", "", "", "40917500.00"),
        ("taxes", "", "", exactly(40917500 / TAXED - 40917500, 2)),
        ("take-or-pay", "4800000", "1.5541", "7459680.00"),
        ("total", "", "", exactly(40917500 / TAXED + 7459680, 2)),
    ]


def test_where_terms_change_within_a_month_its_volume_is_split_by_days(buyer):
    buyer.put("contracts", [contract(start="2024-03-11", brent_pct=13, icms_pct=17)])
    first = net_of((6_000_000, rounded_price("11.9")), (451_613, rounded_price(11)))
    second = net_of((13_548_387, rounded_price(13)))
    lacking = net_of((8_000_000 - 6_451_613, rounded_price("11.9")))
    rows = bill(buyer, "2024-03")
    assert [row[:2] for row in rows[:3]] == [
        ("tranche-1", "6000000"),
        ("tranche-2", "451613"),
        ("tranche-1", "13548387"),
    ]
    assert rows[-1][3] == exactly(first / TAXED + second / F("0.83") + lacking, 2)


def test_a_contract_that_starts_within_a_month_has_the_quantity_of_its_days(desk):
    with_market(desk).put("contracts", tiered(start="2024-03-22"))
    desk.put("gas-volumes", [volume("2024-03", 9_500_000)])
    assert [row[1] for row in bill(desk, "2024-03")[:3]] == ["6000000", "3000000", "500000"]


@pytest.mark.parametrize(
    ("later_terms", "factor", "flags"),
    [
        ({"pis_cofins_pct": "9.25"}, 1 / F("0.88"), "estimate;partial"),
        ({}, 1 / F("0.88"), "estimate;partial"),
        ({"pis_cofins_pct": "9.25", "cbs_pct": "8.8"}, 1 / F("0.88") + F("0.088"), "estimate"),
        ({"cbs_pct": 0}, 1 / F("0.88"), "estimate"),
    ],
)
def test_from_2027_the_cbs_takes_the_place_of_pis_cofins(desk, later_terms, factor, flags):
    with_market(desk, date(2026, 6, 25), date(2026, 10, 5), brent=lambda day: 70)
    earlier = contract(
        start="2026-01-01", end="2026-12-31", brent_pct=10, icms_pct=12, pis_cofins_pct="9.25", cbs_pct=9
    )
    desk.put("contracts", [earlier, contract(start="2027-01-01", end="", brent_pct=10, icms_pct=12, **later_terms)])
    desk.put("gas-volumes", [volume(month, 1_000_000) for month in ("2026-11", "2027-01")])
    net = 1_000_000 * rounded_price(10)
    assert (total(desk, "2026-11"), total(desk, "2026-11", "flags")) == (exactly(net / TAXED, 2), "")
    assert (total(desk, "2027-01"), total(desk, "2027-01", "flags")) == (exactly(net * factor, 2), flags)
    assert ("has no cbs_pct yet" in desk("invoice", "A", "2027-01")) == ("partial" in flags)


def may_total(billed=33_421_277, brent=F(23 * 80 + 21 * 82 + 21 * 84, 65), shares=("11.9", 11, 10), taxed=TAXED):
    taken = (18_600_000, 9_300_000, billed - 27_900_000)
    net = net_of(*((its, rounded_price(share, brent)) for its, share in zip(taken, shares, strict=True)))
    return Decimal(exactly(net / taxed, 2))


@pytest.mark.parametrize(
    ("invoiced", "causes", "says"),
    [
        (may_total(), [], "total agrees."),
        (may_total() + 2, [], "but for rounding"),
        (may_total(billed=33_000_000), ["no-heating-value"], "under ours. This accounts for it: no correction"),
        (may_total(brent=70) + 1, ["last-price"], "the last quarter's price"),
        (may_total(shares=["11.9"] * 3), ["no-tranches"], "over ours. This accounts for it: no tranches"),
        (may_total(taxed=F("0.7875")), ["joint-taxes"], "the older way of adding taxes"),
        (may_total(taxed=F("0.7875")) + 500, [], "None of the usual causes"),
    ],
)
def test_a_usual_cause_is_named_only_if_it_accounts_for_the_gap(buyer, invoiced, causes, says):
    buyer.put("gas-volumes", [volume("2024-05", 33_000_000, 9520, invoiced=invoiced)])
    with mock.patch.dict("os.environ", buyer.environ):
        frame = baliza.invoice("A", "2024-05")
    assert dict(zip(frame["item"], frame["amount"], strict=True))["difference"] == invoiced - may_total()
    assert frame.attrs["causes"] == causes
    assert says in buyer("invoice", "A", "2024-05")


def test_a_cause_that_could_not_be_tried_is_not_passed_over(desk):
    with_market(desk, first=date(2024, 1, 1)).put("contracts", tiered())
    desk.put("gas-volumes", [volume("2024-05", 33_000_000)])
    assert "could not be tried (the last quarter's price" in desk("invoice", "A", "2024-05", "--invoiced", "1000")


def test_a_volume_with_no_heating_value_is_billed_as_metered_and_flagged(buyer):
    buyer.put("gas-volumes", [volume("2024-05", 33_000_000, kcal_m3="")])
    assert (total(buyer, "2024-05"), total(buyer, "2024-05", "flags")) == (str(may_total(billed=33_000_000)), "partial")
    assert "No heating value is loaded" in buyer("invoice", "A", "2024-05")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (("B", "2024-03"), "unknown contract 'B'"),
        (("A", "2023-03"), "not in force in 2023-03"),
        (("A", "2024-04"), "has no volume for 2024-04"),
        (("A", "2024-13"), "is not a month"),
        (("A", "2024-11"), "for lack of crude.dated-brent"),
        (("Later", "2027-05"), "its window has not ended"),
        (("Bare", "2024-03"), "has no daily quantity"),
    ],
)
def test_an_invoice_that_cannot_be_worked_out_says_why(buyer, arguments, says):
    bare = tiered(contract="Bare", volume="", take_or_pay_pct="")
    buyer.put("contracts", [contract(contract="Later", end="", brent_pct=10), *bare])
    buyer.put(
        "gas-volumes", [volume("2024-11", 1), volume("2027-05", 1, name="Later"), volume("2024-03", 1, name="Bare")]
    )
    assert says in buyer.refuses("invoice", *arguments)


@pytest.mark.slow
def test_each_line_is_explained_down_to_its_files_and_a_stopped_file_is_named(buyer):
    assert "volumes are not used: b" in buyer.load("gas-volumes", [volume("2024-06", 1000, name="B")])
    buyer.load("gas-volumes", [volume("2024-03", 21_000_000, 9300)], name="march.csv")
    buyer.refuses("load", "gas-volumes", buyer.file([volume("2024-03", "x")]))
    said = buyer("invoice", "A", "2024-03", "--explain")
    parts = ("round(21000000 * 9300 / 9400, 0)", "from march.csv, row 2", "mean of 65 values", "is in quarantine")
    assert [part for part in parts if part not in said] == []


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (volume("2024-03", -5), "must be from 0"),
        (volume("2024-03", 1000, kcal_m3="39.3"), "must be from 7000"),
        (volume("2024-03", "1000 MMBtu"), "cannot be converted"),
        (volume("2024-03", "1000 m3/dia"), "that of the whole month"),
        (volume("2024-03", 1000, invoiced="US$ 5000"), "cannot be converted"),
        (volume("2024-03", 1000, invoiced=5000, moeda="USD"), "must be in BRL"),
        (volume("2024-03", 1000, kcal_m3="", **{"PCS médio": 9500}), "looks like a term"),
    ],
)
def test_a_volume_that_would_give_a_wrong_bill_is_refused(row, says):
    assert says in refusal("gas-volumes", table([row]))


def test_volumes_are_read_in_portuguese():
    saved = "Contrato;Competência;Volume medido (mil m³);PCS (kcal/m³);Valor da fatura\n"
    saved += "A;mar/24;950,5;9.520;R$ 2.100.000,50"
    assert facts("gas-volumes", saved) == facts(
        "gas-volumes", table([volume("2024-03", 950_500, 9520, invoiced=2100000.5)])
    )


def numbers_in(workbook):
    return [
        cell.value for sheet in workbook for row in sheet.rows for cell in row if isinstance(cell.value, int | float)
    ]


@pytest.mark.slow
def test_a_spreadsheet_works_every_figure_of_a_workbook_out_again_and_follows_a_changed_input(buyer, tmp_path):
    indexed = {"indexed_brl_m3": "0.35", "index": "igpm", "index_base": "2023-01", "brent_floor": 75, "brent_cap": 83}
    later = contract(
        start="2024-03-11", end="2027-12-31", volume=900, brent_pct=2, henry_hub_pct=90, cbs_pct=9, **indexed
    )
    buyer.put("contracts", [later | {"constant_usd_mmbtu": "-0.5"}, *tiered(contract="=B", **indexed)])
    buyer.put("gas-volumes", [volume("2024-05", 33_000_000, 9520, name="=B")])
    commands = [
        ("invoice", "A", "2024-03", "--invoiced", "1000"),
        ("budget", "--from", "2024-11", "--to", "2025-05", "--date", "2024-06-20", "--set", "fx.usd-brl=6"),
        ("budget", "A", "--from", "2027-01", "--to", "2027-01", "--date", "2024-06-20"),
        ("invoice", "B", "2024-05"),
    ]
    saved = []
    for command in commands:
        buyer(*command, "--format", "xlsx", "--output", tmp_path / "saved.xlsx")
        saved.append((tmp_path / "saved.xlsx").read_bytes())
    changed = openpyxl.load_workbook(io.BytesIO(saved.pop()))
    next(row for row in changed["Workings"].rows if row[2].value == "metered volume")[3].value = 10_000_000
    changed.save(tmp_path / "changed.xlsx")
    *worked, followed = recalculated(tmp_path, *saved, (tmp_path / "changed.xlsx").read_bytes())
    for content, again in zip(saved, worked, strict=True):
        ours = numbers_in(openpyxl.load_workbook(io.BytesIO(content), data_only=True))
        assert numbers_in(again) == pytest.approx(ours, rel=1e-13)
    buyer.put("gas-volumes", [volume("2024-05", 10_000_000, 9520, name="B")])
    expected = buyer.rows("invoice", "B", "2024-05")[-1]["amount"]
    assert f"{next(row[5] for row in followed['Invoice'].values if row[2] == 'total'):.2f}" == expected
