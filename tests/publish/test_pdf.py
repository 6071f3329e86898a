import subprocess
import sys

import pypdfium2
import pytest

from baliza.publish.edition.document import Chapter, Document, Passage, Table, TableCell, TableColumn
from baliza.publish.language import Language
from baliza.publish.render.pdf import pdf_of
from tests.publish.reading import pdf_pages


def document(rows):
    table = Table([TableColumn("Mercado"), TableColumn("Preço", "number")], rows)
    return Document(
        language=Language("pt"),
        title="Combustíveis",
        dateline="março",
        banner="Dados simulados.",
        opening=[],
        body=[Chapter("Etanol", [table])],
        notes=[],
    )


def test_every_page_has_the_headings_the_banner_and_its_number():
    rows = [[TableCell(f"São Luís {number}"), TableCell("\u22121,50")] for number in range(130)]
    pages = pdf_pages(pdf_of(document(rows)))
    assert len(pages) == 3
    for number, text in enumerate(pages, 1):
        assert all(each in text for each in ("Mercado Preço", "Dados simulados.", f"Página {number}"))
    assert " ".join(pages).count("\u20131,50") == len(rows)


def test_a_cell_taller_than_a_page_is_printed_whole():
    rows = [[TableCell("palavra " * 1500 + "x" * 300 + " fim \u4e2d"), TableCell("1")]]
    printed = " ".join(pdf_pages(pdf_of(document(rows))))
    assert printed.count("palavra") == 1500
    assert "fim ?" in printed


def test_a_wide_table_stays_inside_the_margins():
    columns = [TableColumn("Local"), *(TableColumn(f"Produto {number}", "number") for number in range(6))]
    row = [
        TableCell("Sudeste"),
        *(TableCell("3,46576", note="(+0,00937)", marks=["restated", "approximate"]) for _ in range(6)),
    ]
    wide = document([])._replace(body=[Chapter("Produtores", [Table(columns, [row])])])
    (page,) = pypdfium2.PdfDocument(pdf_of(wide))
    text = page.get_textpage()
    boxes = [text.get_rect(number) for number in range(text.count_rects())]
    assert all(left > 40 and right < page.get_width() - 40 for left, _, right, _ in boxes)


@pytest.mark.slow
def test_reportlab_and_smtp_are_imported_only_when_needed():
    check = "import sys, baliza.runs.restate; sys.exit('reportlab' in sys.modules or 'smtplib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


@pytest.mark.slow
def test_the_last_page_never_holds_the_notes_alone():
    notes = [Passage("Preços da própria Baliza.", "small")] * 3
    for count in (*range(44, 54), *range(102, 112)):
        rows = [[TableCell(f"Betim {number}"), TableCell("1")] for number in range(count)]
        pages = pdf_pages(pdf_of(document(rows)._replace(notes=notes)))
        assert pages[-1].count("Betim") >= 8, count
        assert " ".join(pages).count("Betim") == count
