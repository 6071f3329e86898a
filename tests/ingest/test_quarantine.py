"""What waits for a file in quarantine, and what takes the file out."""

from datetime import date

import pytest

from baliza.pricing.assessment.holds import WAITS_FOR_FILE
from baliza.pricing.assessment.waiting import quarantine_holds
from baliza.store import journal, prices
from tests.support.desk import deal, haul, table

DAY = "2024-03-25"
NEXT_DAY = "2024-03-26"
MARKET = "ethanol.hydrous.ribeirao-preto"
TYPO = [deal("1", 2480, source="A"), deal("2", 251000, source="A")]
MENDED = [deal("1", 2480, source="A"), deal("2", 2510, source="A")]


def waiting(desk):
    return [file.gate for file in journal.in_quarantine(desk.workspace.database)]


def stop(desk, content, name="a.csv", kind="deals"):
    return desk.refuses("load", kind, desk.file(content, name))


def test_a_price_waits_whatever_the_setting_until_its_file_is_discarded(on_each_database):
    desk = on_each_database()
    assert f"holds {DAY}: " in stop(desk, TYPO)
    desk.put("deals", [deal("B", 2401)])
    desk.attempt("run", "motor-fuels", "--from", DAY, "--offline")
    assert desk.prices(MARKET, DAY) == {}
    (state,) = prices.pending(desk.workspace.database, pattern=MARKET)
    assert [hold.arguments["gate"] for hold in state.holds if WAITS_FOR_FILE.matches(hold)] == ["1"]
    desk.edit("discard", 1)
    assert desk.prices(MARKET, DAY)["vwa BRL/m3"] == "2401.00"
    assert "it was discarded" in desk.refuses("release", 1, "--reason", "second thoughts")
    assert "replay exactly" in desk("verify")


@pytest.mark.parametrize(
    ("stopped", "good", "name", "stays"),
    [
        (TYPO, MENDED, "b.csv", False),
        (TYPO, MENDED[:1], "a.csv", False),
        (TYPO, MENDED[:1], "b.csv", True),
        (TYPO, [row | {"source": "B"} for row in MENDED], "b.csv", True),
        (TYPO, [deal(name, 2480, source="A", day=NEXT_DAY) for name in "12"], "a.csv", True),
        ([MENDED[0], MENDED[1] | {"price": "n/d"}], MENDED, "b.csv", False),
        ([MENDED[0], MENDED[1] | {"product": "hydrus"}], MENDED, "b.csv", False),
        ([MENDED[0], deal("2", 2510, source="A", day="2042-03-25")], MENDED, "b.csv", False),
        (b"\x00\x01 not a table", MENDED, "b.csv", True),
        (b"\x00\x01 not a table", MENDED, "a.csv", False),
    ],
    ids=[
        "its rows",
        "its name and days",
        "some of its rows",
        "another source's ids",
        "its name and ids on the next day",
        "a price that was text",
        "a misspelt product",
        "a mistyped year",
        "no rows, another name",
        "no rows, its name",
    ],
)
def test_only_a_real_replacement_ends_quarantine(desk, stopped, good, name, stays):
    stop(desk, stopped)
    desk.load("deals", good, name=name)
    assert waiting(desk) == ([1] if stays else [])


def test_a_replacement_by_name_lists_the_rows_that_it_lacks(desk):
    stop(desk, TYPO)
    assert f"Rows of a.csv that this file lacks: 2 {DAY}" in desk.load("deals", MENDED[:1], name="a.csv")


def test_a_good_reading_of_the_same_bytes_ends_quarantine_under_any_kind(desk):
    rates = haul("Ribeirão Preto", "Paulínia", 70)
    stop(desk, rates)
    stop(desk, rates)
    assert (waiting(desk), len(desk.rows("alerts"))) == ([1], 1)
    desk.load("freight", rates)
    assert waiting(desk) == []


def test_a_file_that_cannot_be_read_bears_on_every_product_of_the_day_it_came(desk):
    assert "the day it came" in stop(desk, b"\x00\x01 not a table")
    (file,) = journal.in_quarantine(desk.workspace.database)
    assert (file.subjects, file.days_in_doubt) == ((), (desk.workspace.today,))


def test_term_contracts_hold_every_later_week_and_no_other_product(desk):
    stop(desk, [deal("T", "n/d", product="anhydrous-term", contract="term", period="2024")])
    workspace = desk.workspace

    def holds(series, day):
        return bool(quarantine_holds(workspace.plan.lead_calculator(series), workspace.snapshot(day, day), series, day))

    term = "ethanol.anhydrous.term.differential"
    assert [holds(term, date(2024, month, day)) for month, day in ((3, 22), (3, 28), (6, 7))] == [False, True, True]
    assert not holds(MARKET, date(2024, 3, 25))


def test_discarded_bytes_can_be_loaded_again_and_alert_again(desk):
    stop(desk, TYPO)
    desk.edit("discard", 1)
    stop(desk, TYPO)
    assert (waiting(desk), [row["kind"] for row in desk.rows("alerts")]) == ([2], ["gate", "closed", "gate"])


def test_a_damaged_raw_file_stops_no_other_and_is_mended_by_loading_it_again(desk):
    archive = desk.workspace.archive
    damaged = archive.keep("deals", "a.csv", table(MENDED), "a test", fetched=False)
    archive.keep("deals", "b.csv", table([deal("B", 2401, day=NEXT_DAY)]), "a test", fetched=False)
    archive.folder.write(damaged.path, b"damaged")
    ran = desk.attempt("run", "motor-fuels", "--from", NEXT_DAY, "--offline")
    assert "a.csv" in ran.err
    assert desk.prices(MARKET, NEXT_DAY)["low BRL/m3"] == "2401.00"
    desk.load("deals", MENDED, name="a.csv")
    assert (waiting(desk), archive.content(damaged)) == ([], table(MENDED))
