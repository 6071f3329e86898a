"""The page of one file."""

from baliza.store import journal
from tests.intake.test_vendors import EXPORTS
from tests.support.desk import deal


def test_a_quarantined_files_page_leads_to_its_data_docs_after_very_many_later_results(desk, browser_of):
    desk.refuses("load", "deals", desk.file([deal("A", 248000)]))
    with desk.workspace.database.writing() as connection:
        for _ in range(600):
            journal.record_gate(connection, "latin", None, journal.GateResult("passed", [], 1, None, None))
    browser = browser_of("editor-a", "pt")
    page = browser.get("/review/file?number=1")
    assert page.text('a[href$="/quality/docs/1"]') == "Data Docs"
    for part in ("carregado por comando", "Dias: 25/03/2024", "248.000, em 25/03/2024"):
        assert part in page.text("body")
    assert "há valor acima do teto" in browser.get("/quality/docs/1").text("body")


def test_an_export_is_uploaded_with_its_series(desk, editor):
    export = {"file": ("brent.csv", EXPORTS["investing-pt"].encode())}
    refused = editor.get("/review/files").press("Upload", files=export, kind="quotes")
    assert "name it in the upload form's field 'Series of the quotes'" in refused.text()
    loaded = refused.press("Upload", files=export, series="crude.dated-brent")
    assert "Profile: vendor.investing-pt" in loaded.text()
    assert desk.worked("crude.dated-brent", "2024-03-05") == {"value USD/bbl": "82.04"}
    assert journal.in_quarantine(desk.workspace.database) == []
