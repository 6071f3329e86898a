"""The report `references`: dates, digits, the day that a figure came out, and what is built on the figures."""

from datetime import date
from decimal import Decimal

import pytest

from baliza.pricing.references.known import latest_out
from tests.sources import reference_files as files
from tests.sources.contract_samples import eia
from tests.support.desk import exactly, posted_pdf

GAP = "gap.import-parity.diesel-s10"
PARITY = "reference.anp.parity.diesel-s10.paulinia"
CEPEA = "reference.cepea.hydrous.sao-paulo"
PUMP = "reference.anp.pump.ethanol.sp"
FLOOR = "reference.antt.floor.aracatuba.paulinia"


def known(desk, series, day, period=""):
    workspace, day = desk.workspace, date.fromisoformat(day)
    found = latest_out(workspace.catalog, workspace.snapshot(day, day), series, day, period)
    return found and (str(found.figure.day), str(found.out_on))


def drafted(desk, first, last):
    changes = desk.draft("references", first, last).changes
    return {(change.line.series, str(change.day)): change.value for change in changes}


def posted(desk, paulinia=("3.500,00", "3.750,00"), sao_luis=("3.400,00", "")):
    rows = [["Paulínia (SP)", "EXA", *paulinia], ["São Luís (MA)", "ETM", *sao_luis]]
    desk.put("petrobras", posted_pdf("Diesel S10", ["01.03.2024", "27.03.2024"], rows))


@pytest.mark.parametrize(
    ("kind", "content", "series", "dated", "eve", "out_on"),
    [
        ("anp-parity", files.parity, PARITY, "2024-03-08", "2024-03-11", "2024-03-12"),
        (
            "anp-producer",
            files.producer,
            "reference.anp.producer.gasoline.brazil",
            "2024-03-10",
            "2024-03-21",
            "2024-03-22",
        ),
        ("anp-pump", files.pump, PUMP, "2024-03-09", "2024-03-12", "2024-03-13"),
        ("cepea", files.cepea, CEPEA, "2024-03-08", "2024-03-08", "2024-03-09"),
        ("eia", eia, "reference.eia.brent", "2024-03-04", "2024-03-05", "2024-03-06"),
        ("epa-rin", files.rins, "reference.epa.rin.d6@2024", "2024-03-10", "2024-05-08", "2024-05-09"),
    ],
)
def test_no_figure_is_known_before_the_day_it_came_out(desk, kind, content, series, dated, eve, out_on):
    desk.put(kind, content())
    series, _, period = series.partition("@")
    assert known(desk, series, eve, period) is None
    assert known(desk, series, out_on, period) == (dated, out_on)


def test_a_pump_week_that_was_posted_late_is_known_the_day_after(desk):
    desk.put("anp-pump", files.pump())
    desk.put("anp-pump", files.listing(("10/03/2024 a 16/03/2024", "resumo.xlsx", "21/3/2024")))
    assert known(desk, PUMP, "2024-03-21") == ("2024-03-09", "2024-03-13")
    assert known(desk, PUMP, "2024-03-22") == ("2024-03-16", "2024-03-22")


def test_the_gap_averages_the_weeks_publishing_days(desk):
    desk.put("anp-parity", files.parity())
    posted(desk)
    # Good Friday is closed: two days at 3.50 and two at 3.75, against a parity of 4.130001.
    gap = Decimal("3.625") - Decimal("4.130001")
    assert desk.worked(f"{GAP}.paulinia", "2024-03-29") == {
        "value BRL/l": "-0.5050",
        "value pct": exactly(gap * 100 / Decimal("4.130001"), 2),
    }
    assert desk.flags(f"{GAP}.paulinia", "2024-03-29") == ""


def test_a_port_takes_its_towns_price_and_a_week_that_lacks_days_is_partial(desk):
    desk.put("anp-parity", files.parity())
    posted(desk)
    assert desk.worked(f"{GAP}.itaqui", "2024-03-22") == {"value BRL/l": "-0.6000", "value pct": "-15.00"}
    assert [desk.flags(f"{GAP}.itaqui", day) for day in ("2024-03-22", "2024-03-29")] == ["", "partial"]


def test_the_pump_ratio_is_of_one_week_and_state(desk):
    desk.put("anp-pump", files.pump())
    assert desk.worked("ratio.pump.ethanol-gasoline.sp", "2024-03-16") == {"value pct": "68.04"}  # 3.81 / 5.60
    assert desk.worked("reference.anp.pump.gasoline.sp", "2024-03-16") == {"value BRL/l": "5.60"}


def test_the_floor_follows_the_act_in_force_and_the_desks_distance(desk):
    assert desk.flags(FLOOR, "2026-10-23") == "approximate"
    desk.put("routes", "origin,destination,distance_km,region\nAraçatuba,Paulínia,500,Center-South\n")
    assert desk.worked(FLOOR, "2026-10-23") == {"value BRL/m3": "124.59"}  # 5,606.40 / 45
    assert desk.flags(FLOOR, "2026-10-23") == ""
    assert desk.worked(FLOOR, "2025-06-20") == {}


def test_a_week_that_ends_early_keeps_its_publishers_date(desk):
    desk.put("anp-parity", files.parity(weeks=["18/03/2024 A 20/03/2024"]))
    posted(desk)
    found = drafted(desk, "2024-03-18", "2024-03-24")
    assert {day for _, day in found} == {"2024-03-20"}
    assert (f"{GAP}.paulinia", "2024-03-20") in found


def test_a_run_of_one_day_gives_the_latest_figures_that_were_out(desk):
    desk.put("anp-parity", files.parity())
    assert {day for _, day in drafted(desk, "2024-03-18", "2024-03-18")} == {"2024-03-08"}
    assert {day for _, day in drafted(desk, "2024-03-19", "2024-03-19")} == {"2024-03-15"}


def test_a_source_that_is_switched_off_gives_nothing_and_is_not_missed(desk):
    desk.put("anp-parity", files.parity())
    posted(desk)
    desk.override("sources: {anp-parity: null, antt: null}")
    for draft in (desk.draft("references", day, day) for day in ("2024-03-22", "2025-07-25")):
        assert draft.changes == []
        assert not [series for gap in draft.gaps for series in gap.series if "parity" in series]
    assert known(desk, PARITY, "2024-03-26") is None


@pytest.mark.slow
def test_late_files_corrections_and_withdrawals_reach_the_gap(desk):
    desk.run("references", "2024-03-18", "2024-03-24")
    posted(desk)
    desk.load("anp-parity", files.parity(weeks=["18/03/2024 A 21/03/2024"]), name="ppi.xlsx")
    assert desk.prices(f"{GAP}.paulinia", "2024-03-21")["value BRL/l"] == "-0.6000"
    assert "ANP" in desk("explain", f"{GAP}.paulinia", "2024-03-21")
    assert desk.rows("series", PARITY)[0]["credit"].startswith("ANP")

    desk.run("motor-fuels", "2024-03-19")
    listed = "posted.petrobras.diesel-s10.paulinia"
    desk.edit("correct", listed, "2024-03-19", "--set", "value=3.54", "--cause", "clerical")
    assert desk.prices(f"{GAP}.paulinia", "2024-03-21")["value BRL/l"] == "-0.5900"
    assert "replay exactly" in desk("verify")

    desk.edit("withdraw", "ppi.xlsx")
    assert {row["status"] for row in desk.rows("prices", "*parity*")} <= {"withdrawn"}
