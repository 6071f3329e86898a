"""List prices, prices charged, modalities and age."""

from datetime import date

import pytest

from baliza.records.posted import PostedEdition
from tests.pricing.stored import cell, shown, store
from tests.support.desk import deal, ptax

S10 = "posted.petrobras.diesel-s10.paulinia"
REAM = "ream.diesel-s10.manaus"


def test_a_subsidy_runs_until_a_list_column_comes_alone(desk):
    store(
        desk,
        "petrobras",
        [
            cell("2026-09-01", 5000),
            cell("2026-09-01", 3000, subsidy="subsidised-mp-1391"),
            cell("2026-09-03", 2900, subsidy="subsidised-mp-1391"),
            cell("2026-09-08", 5100),
        ],
    )
    days = ("2026-09-01", "2026-09-03", "2026-09-08")
    assert [shown(desk, S10, day) for day in days] == ["5.0000", "5.0000 carried", "5.1000"]
    assert [shown(desk, f"{S10}.net", day) for day in days] == ["3.0000 subsidised", "2.9000 subsidised", "5.1000"]
    assert [shown(desk, f"{S10}.subsidised-mp-1391", day) for day in days] == ["3.0000", "2.9000", ""]


def test_several_subsidies_are_exact_only_where_a_column_joins_them(desk):
    apart = {"subsidised-mp-1358": 4500, "subsidised-mp-1363": 4000}
    joined = apart | {"subsidised-mp-1358-mp-1363": 3500}
    for day, columns in (("2026-09-01", apart), ("2026-09-02", joined)):
        store(desk, "petrobras", [cell(day, value, subsidy=label) for label, value in (columns | {"": 5000}).items()])
    assert shown(desk, f"{S10}.net", "2026-09-01") == "4.0000 approximate;subsidised"
    assert shown(desk, f"{S10}.net", "2026-09-02") == "3.5000 subsidised"


def test_another_modalitys_discount_is_not_the_price_charged(desk):
    day = "2026-09-01"
    cells = [cell(day, 5000), cell(day, None, subsidy="subsidised"), cell(day, 5200, "LPA")]
    store(desk, "petrobras", [*cells, cell(day, 3200, "LPA", "subsidised")])
    assert shown(desk, f"{S10}.net", day) == "5.0000"


def test_formulas_take_the_price_charged_unless_the_desk_switches(desk):
    day = "2026-09-04"
    for where in ("petrobras.diesel-s10.paulinia", "petrobras.diesel-s500.paulinia"):
        store(desk, "petrobras", [cell(day, 5000, where=where), cell(day, 3000, subsidy="subsidised", where=where)])
    desk.put("ptax", ptax({day: "5.0000"}))
    truck = {"product": "diesel-s10", "basis": "fca", "origin": "Santos", "price_type": "differential"}
    desk.put("deals", [deal(name, 120, day=day, **truck) for name in "AB"])
    built = ("diesel.fca.santos", "gas.equivalent.diesel-s500")
    assert [shown(desk, series, day) for series in built] == ["3120.00 subsidised", "0.665 subsidised"]
    desk.override("constants: {rule.build-on-list-price: {values: {2026-01-01: 1}}}")
    assert [shown(desk, series, day) for series in built] == ["5120.00", "1.108"]
    assert shown(desk, f"{S10}.net", day) == "3.0000 subsidised"


def test_a_change_of_modality_on_a_saturday_is_flagged_on_monday_alone(desk):
    cells = [cell("2025-09-01", 3000), cell("2025-09-06", None)]
    store(desk, "petrobras", [*cells, cell("2025-09-01", 3100, "LCT"), cell("2025-09-06", 3100, "LCT")])
    for series in (S10, f"{S10}.net"):
        found = [shown(desk, series, day) for day in ("2025-09-05", "2025-09-08", "2025-09-09")]
        assert found == ["3.0000", "3.1000 basis-changed", "3.1000"]


def test_a_modality_stands_at_its_own_posting_however_old(desk):
    store(desk, "ream", [cell("2025-01-02", 3900, where=REAM), cell("2025-09-04", 4100, "ETM", where=REAM)])
    assert shown(desk, f"posted.{REAM}", "2025-09-05") == "3.9000"


def test_a_row_that_a_whole_column_lacks_is_carried_and_then_lapses(desk):
    betim = "petrobras.diesel-s10.betim"
    later = [cell(day, 3100, "LPA") for day in ("2025-01-02", "2025-02-03", "2025-06-02")]
    store(desk, "petrobras", [cell("2025-01-02", 3000), cell("2025-01-02", 3300, where=betim), *later])
    assert [shown(desk, S10, day) for day in ("2025-02-03", "2025-06-02")] == ["3.0000 carried", "3.1000 basis-changed"]
    assert [shown(desk, f"posted.{betim}", day) for day in ("2025-02-03", "2025-06-02")] == ["3.3000 carried", ""]


def test_age_counts_from_the_last_sight_of_the_table_on_or_before_the_day(desk):
    seen = PostedEdition(day=date(2025, 5, 5), refiner="petrobras", product="diesel-s10", downloaded=True)
    store(desk, "petrobras", [cell("2025-01-02", 3000), seen])
    carried = "3.0000 carried"
    days = ("2025-04-11", "2025-04-14", "2025-05-05", "2025-06-09", "2025-06-10", "2025-08-13", "2025-08-14")
    assert [shown(desk, S10, day) for day in days] == [carried, "", "3.0000", "3.0000", carried, carried, ""]


def test_a_cell_in_quarantine_withholds_the_price(desk):
    cells = [cell("2025-09-01", 3000), cell("2025-09-02", None, quarantined=True), cell("2025-09-02", 3100, "LPA")]
    store(desk, "petrobras", cells)
    assert (shown(desk, S10, "2025-09-02"), shown(desk, f"{S10}.net", "2025-09-02")) == ("", "")
    assert "is in quarantine" in str(desk.result(S10, "2025-09-02")[0].gaps[S10])


@pytest.mark.slow
def test_the_price_charged_follows_a_corrected_list_price(desk):
    store(desk, "petrobras", [cell("2025-09-01", 3000)])
    desk.run("motor-fuels", "2025-09-01")
    desk.edit("correct", S10, "2025-09-01", "--set", "value=3.05", "--cause", "clerical")
    assert desk.prices(f"{S10}.net", "2025-09-01") == {"value BRL/l": "3.0500"}
