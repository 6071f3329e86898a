"""Every load says what it did with each row."""

from datetime import date, timedelta

import msgspec
import pytest

from baliza.ingest import receipts
from baliza.records.benchmarks import Bulletin
from baliza.translation import Renderer
from tests.intake.parsing import read
from tests.sources.contract_samples import ptax_reply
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


@pytest.mark.parametrize(
    ("kind", "content", "rows", "used"),
    [
        ("ptax", ptax_reply(), 4, 4),
        ("ptax", "Dólar\n04032024;220;A;USD;4,9;4,91;1,0;1,0\n04032024;978;B;EUR;5,3;5,31;1,0;1,08\n", 3, 1),
        ("igpm", '[{"data": "01/01/2024", "valor": "0.07"}]', 1, 1),
        ("igpm", "SGS\nData;189 - IGP-M;433 - IPCA\n01/2024;0,07;0,42\n02/2024;-;0,83\nFonte;FGV;IBGE\n", 5, 1),
        ("fred", "DATE,DCOILBRENTEU,DHHNGSP\n2024-03-04,82,.\n2024-03-05,83,1.6\n2024-03-06,.,.\n", 4, 2),
    ],
    ids=["JSON", "no header", "one record", "a page of two series", "two columns"],
)
def test_a_receipt_counts_each_row_of_the_file_once(kind, content, rows, used):
    account = read(kind, content).account
    assert (account.count(), account.count("used")) == (rows, used)


@pytest.mark.slow
@pytest.mark.parametrize("step", [1, -1])
def test_the_same_rate_with_or_without_its_time_is_no_amendment(desk, step):
    first, second = ["data,venda\n2024-03-04 11:05,4.9\n", "data,venda\n2024-03-04,4.9000\n"][::step]
    desk.load("ptax", first)
    assert "0 new, 0 amended, 1 repeated" in desk.load("ptax", second)
    (close,) = desk.workspace.snapshot(date.min, date.max).table(Bulletin)
    assert close.stamp.hour == 11
