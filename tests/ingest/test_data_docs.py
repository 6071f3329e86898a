"""Data Docs read in either language, and keep the page of whatever waits in quarantine."""

from pathlib import Path

from bs4 import BeautifulSoup

from baliza.ingest import data_docs
from baliza.quality import result_page
from baliza.store import journal
from tests.support.desk import deal, quotes

DAY = "2024-03-25"
FIRST_RELEASE_RESULT = Path(__file__).parent.parent / "quality/first_release_result.json"


def texts(page):
    return set(BeautifulSoup(page, "html.parser").body.stripped_strings)


def test_a_page_shares_no_words_between_its_english_and_its_portuguese(desk):
    desk.refuses(
        "load", "quotes", desk.file(quotes(DAY, {"crude.mars": 7800.5, "crude.ans": 80, "crude.wti-cushing": 80}))
    )
    page = data_docs.page(desk.workspace, 1)
    english, portuguese = texts(page), texts(result_page.in_language(page, "pt"))
    assert {"a value is above the ceiling", "1 unexpected value found in 3 rows.", "33.33% unexpected"} <= english
    assert {
        "há valor acima do teto",
        "os valores estão abaixo do teto",
        "1 valor inesperado em 3 linhas.",
    } <= portuguese
    assert any(text.endswith("valor (value) = 7.800,5") for text in portuguese)
    assert [text for text in english & portuguese if any(map(str.isalpha, text))] == []


def test_pages_are_stored_in_the_desks_language_and_still_read_in_the_other(desk, monkeypatch):
    monkeypatch.setenv("BALIZA_LANGUAGE", "pt")
    desk.refuses("load", "deals", desk.file([deal("A", 248000)]))
    index = Path(desk("data-docs").strip())
    page = index.with_name("1.html").read_bytes()
    assert "Validação 1" in index.read_text()
    assert (b'lang="pt-BR"' in page, "Estatísticas" in texts(page)) == (True, True)
    assert "Statistics" in texts(result_page.in_language(page, "en"))


def test_a_result_of_the_first_release_keeps_its_english_names_among_portuguese(desk):
    workspace = desk.workspace
    finding = journal.Finding("values are above the floor", True, 1, ["row 2: 20 is below 50.1"])
    result = journal.GateResult("blocked", [finding], 2, None, None, FIRST_RELEASE_RESULT.read_text())
    with workspace.database.writing() as connection:
        gate = journal.record_gate(connection, "latin", None, result)
    shown = texts(result_page.in_language(data_docs.page(workspace, gate), "pt"))
    assert {"values are under 99", "row 2: 20 is below 50.1", "1 valor inesperado em 2 linhas."} <= shown


def test_a_quarantined_file_stays_in_the_index_after_very_many_later_results(desk):
    desk.refuses("load", "deals", desk.file([deal("A", 248000)], "bad.csv"))
    workspace = desk.workspace
    warned = journal.gate(workspace.database, 1).result._replace(
        outcome="warned", validation=journal.validation_of(workspace.database, 1)
    )
    with workspace.database.writing() as connection:
        for _ in range(600):
            journal.record_gate(connection, "latin", None, warned)
    index = Path(data_docs.build(workspace))
    link = BeautifulSoup(index.read_text(), "html.parser").a
    assert "bad.csv" in link.text
    assert "a value is above the ceiling" in texts(index.with_name(link["href"]).read_bytes())
