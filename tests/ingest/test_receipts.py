"""Every load says what it did with each row."""

from datetime import timedelta

import msgspec

from baliza.ingest import receipts
from baliza.translation import Renderer
from tests.support.desk import deal, quotes

DAY = "2024-03-25"


def test_a_receipt_is_stored_and_its_counts_add_up(desk):
    desk.load("deals", [deal(name, 2480) for name in "ABCD"], name="a.csv")
    rows = [
        deal("A", 2480, placa="ABC1234"),
        deal("B", 2490),
        deal("D", 2480),
        deal("D", 2480, status="cancelado"),
        deal("E", 2480),
        deal("E", 2480),
        deal("A", 2500, day="2024-03-26"),
    ]
    shown = desk.load("deals", rows, name="a.csv")
    receipt = receipts.of_gate(desk.workspace, 2)
    assert (receipt.rows, receipt.accepted, receipt.twins, receipt.superseded, receipt.stopped) == (7, 5, 1, 1, 0)
    assert (receipt.new, receipt.amended, receipt.repeated) == (2, 2, 1)
    assert receipt.account.count("used", "converted") == 7
    assert (receipt.amendments, receipt.cancellations, list(map(str, receipt.gone))) == (["B"], ["D"], [f"C {DAY}"])
    for text in (shown, desk("receipt", 2)):
        for part in ("placa", "Ids used twice", f"{DAY} to 2024-03-26", "ethanol.hydrous"):
            assert part in text


def test_a_stored_receipt_is_shown_in_the_language_of_whoever_reads_it(desk, monkeypatch):
    desk.load("deals", [deal("A", 2480), deal("B", 2480)], name="a.csv")
    assert "1 row read; 0 records new, 1 changed" in desk.load("deals", [deal("A", 2490)], name="a.csv")
    monkeypatch.setenv("BALIZA_LANGUAGE", "pt")
    shown = desk("receipt", 2)
    for part in ("UTC: gravado", "Retificados: A", "retirada: B 25/03/2024", "Dias: 25/03/2024"):
        assert part in shown


def test_a_receipt_that_an_earlier_release_stored_shows_the_english_that_it_holds():
    document = """{"gate": 2, "at": "2024-03-25T12:00:00Z", "kind": "deals", "name": "a.csv", "sha256": "ab",
        "fate": "stored", "gone": ["C 2024-03-25"], "replaced": [{"gate": 1, "name": "b.csv", "missing": ["D"]}],
        "account": {"notes": ["dates are day first"],
                    "rows": [{"fate": "left out", "why": "a total", "spans": [[9, 9]]}]}
    }"""
    shown = [Renderer("pt").render(line) for line in msgspec.json.decode(document, type=receipts.Receipt).lines()]
    for line in (
        "Linha 9, deixada de fora: a total",
        "dates are day first",
        "Linhas de b.csv que faltam neste arquivo: D",
    ):
        assert line in shown


def test_the_next_days_file_under_the_same_name_has_lost_nothing(desk):
    desk.load("deals", [deal("A", 2480)], name="a.csv")
    assert "Gone" not in desk.load("deals", [deal("B", 2480, day="2024-03-26")], name="a.csv")


def test_a_dry_run_stores_nothing(desk):
    assert "1 record would be new" in desk.load("deals", [deal("A", 2480)], "--dry-run")
    assert "would be blocked" in desk.refuses("load", "deals", desk.file([deal("A", 248000)]), "--dry-run")
    workspace = desk.workspace
    assert (workspace.database.latest_write(), workspace.archive.all_files(), desk.rows("alerts")) == (0, [], [])
    assert not any((desk.home / "archive").iterdir())


def test_an_unknown_profile_sends_nothing_to_quarantine(desk):
    assert "unknown profile" in desk.refuses("load", "deals", desk.file([deal("A", 2480)]), "--profile", "nobody")
    assert desk.workspace.archive.all_files() == []


def test_a_quote_of_tomorrow_is_blocked(desk):
    tomorrow = desk.workspace.today + timedelta(days=1)
    assert "is in the future" in desk.refuses("load", "quotes", desk.file(quotes(tomorrow, {"crude.mars": 78})))
