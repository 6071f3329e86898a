"""One drawing of each chart serves both the page and the PDF."""

from datetime import date
from decimal import Decimal

import pytest
from bs4 import BeautifulSoup

from baliza.calendars.days import add_months
from baliza.publish.charts import line_chart
from baliza.publish.curves import Curve, Point
from baliza.publish.drawing import BAND, Dot, Drawing, Label, Polyline
from baliza.publish.edition.document import Bar, BarChart, Chapter, Document, LineChart
from baliza.publish.language import Language
from baliza.publish.render.pdf import pdf_of
from baliza.publish.render.svg import figures, line_figures
from baliza.publish.render.web_page import page_of
from tests.publish.reading import pdf_pages

MARKUP = '<b>"Usina" & cia</b>'


def curve(*values):
    points = [
        Point(date(2024, 3, day), Decimal(value), low=Decimal(value - 100), high=Decimal(value + 100))
        for day, value in enumerate(values, 1)
    ]
    return Curve("own.ethanol", MARKUP, "BRL/m3", points)


def document(block, code):
    chapter = Chapter("Ethanol", [block])
    return Document(Language(code), "Fuels", "March", banner="", opening=[], body=[chapter], notes=[])


LINES = LineChart([curve(2500, 2600, 2700)])
BARS = BarChart([Bar(MARKUP, Decimal("65.50")), Bar("Pará", Decimal("80.00"))], Decimal(70), caption="In percent.")


@pytest.mark.parametrize(
    ("block", "code", "expected"),
    [
        (LINES, "en", f"2,400 2,500 2,600 2,700 2,800 1 Mar 2 Mar 3 Mar {MARKUP} BRL/m³"),
        (LINES, "pt", f"2.400 2.500 2.600 2.700 2.800 01/03 02/03 03/03 {MARKUP} R$/m³"),
        (BARS, "en", f"{MARKUP} 65.50 Pará 80.00 In percent."),
        (BARS, "pt", f"{MARKUP} 65,50 Pará 80,00 In percent."),
    ],
)
def test_the_page_and_the_pdf_show_the_same_words_and_a_title_stays_text(block, code, expected):
    edition = document(block, code)
    drawn = BeautifulSoup(page_of(edition), "html.parser").select("figure")
    assert [each.get_text(" ") for each in drawn] == [expected, expected]
    assert all(MARKUP in each.svg["aria-label"] for each in drawn)
    assert expected in pdf_pages(pdf_of(edition))[0]
    assert pdf_of(edition) == pdf_of(edition)


def test_a_price_is_drawn_at_its_grid_line_and_only_a_single_curve_is_shaded():
    parts = line_chart(LINES.curves, Language("en"), 1000, 300).parts
    *grid, band, line = [part for part in parts if isinstance(part, Polyline)]
    level_of = dict(zip(range(2400, 2900, 100), (each.points[0][1] for each in grid), strict=True))
    assert level_of[2800] < level_of[2400]
    assert [y for _, y in line.points] == [level_of[price] for price in (2500, 2600, 2700)]
    assert [y for _, y in band.points] == [level_of[price] for price in (2600, 2700, 2800, 2600, 2500, 2400)]
    two = line_chart([curve(2500), curve(2600)], Language("en"), 1000, 300).parts
    assert BAND not in [part.pen for part in two if not isinstance(part, Label)]


@pytest.mark.parametrize(
    ("months", "labelled"),
    [(2, {0: "Feb 2027", 1: "Mar 2027"}), (12, {0: "Feb 2027", 3: "May 2027", 6: "Aug 2027", 9: "Nov 2027"})],
)
def test_a_months_label_stands_under_that_months_point(months, labelled):
    points = [Point(add_months(date(2027, 2, 1), ahead), Decimal(ahead), None, None) for ahead in range(months)]
    parts = line_chart([Curve("budget", "Base", "BRL", points)], Language("en"), 1000, 300).parts
    *_, line = [part for part in parts if isinstance(part, Polyline)]
    labels = {part.x: part.text for part in parts if isinstance(part, Label) and "202" in part.text}
    assert labels == {line.points[position][0]: text for position, text in labelled.items()}


def test_one_point_is_a_chart_and_no_point_is_none():
    assert "1 Mar" in pdf_pages(pdf_of(document(LineChart([curve(2500)]), "en")))[0]
    assert "<circle" in line_figures([curve(2500), curve()], Language("en"), 300)
    assert line_figures([curve()], Language("en"), 300) == ""


def test_a_hover_title_stays_text():
    drawing = Drawing(10, 10, [Dot(5, 5, 1, BAND, title=MARKUP)], "A dot")
    assert "<title>&lt;b&gt;&#34;Usina&#34; &amp; cia&lt;/b&gt;</title>" in figures(drawing, drawing)
