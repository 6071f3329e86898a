"""What a reader sees of a report."""

import pypdfium2
from bs4 import BeautifulSoup


def page(desk, path):
    return (desk.home / "output" / path).read_text()


def _words(text):
    return " ".join(text.split())


def rows_of(html):
    return [_words(row.get_text(" ")) for row in BeautifulSoup(html, "html.parser").find_all("tr")]


def chapters_of(html):
    """Each chapter's text, by its heading."""
    sections = BeautifulSoup(html, "html.parser").find_all("section")
    return {section.h2.extract().get_text(): _words(section.get_text(" ")) for section in sections}


def pdf_pages(content):
    return [_words(each.get_textpage().get_text_range()) for each in pypdfium2.PdfDocument(content)]


def pdf_text(desk, path):
    return " ".join(pdf_pages((desk.home / "output" / path).read_bytes()))
