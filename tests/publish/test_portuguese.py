"""No English is left in a Portuguese edition."""

import re

import pytest
from bs4 import BeautifulSoup

from baliza.publish.language import Language
from baliza.translation.catalogs import catalog
from tests.publish.reading import page, pdf_text, rows_of
from tests.support.desk import quotes
from tests.support.market import simulated

pytestmark = pytest.mark.slow
MONDAY, THURSDAY = "2024-03-25", "2024-03-28"
NAMES = {"rule", "up"}  # in Chicago Rule 11 and Nebraska UP
# The names, units and other words that the Latin report spells the same way in both languages.
SAME_IN_LATIN = """
    ANS Angeles Argentina Baliza Barbara Belvieu Brent Castilla Caño Cushing Escalante Isthmus James LLS Limón Loreto
    Los MTBE Marlim Mars Maya Medanito Mesa Midland Mont Napo No Olmeca Oriente Santa St USc Vasconia Venezuela
    Ventspils Volume Volumes WTI WTS York Peru as bbl fob gal kt
"""


def words_of(text):
    return set(re.findall(r"[^\W\d_]{2,}", text.replace("US$", "")))


def words_on_page(desk, path):
    """The words that a reader meets, with hover titles and the descriptions of charts."""
    html = BeautifulSoup(page(desk, path), "html.parser")
    html.style.extract()
    hidden = [each.get(name, "") for each in html.find_all() for name in ("title", "aria-label")]
    return words_of(" ".join([html.get_text(" "), *hidden]))


def english_words(desk):
    """The words that Baliza's messages and titles have in English, and never in Portuguese."""
    english, portuguese = [], []
    for entry in catalog():
        if entry.id:
            english += entry.id if entry.pluralizable else [entry.id]
            portuguese += entry.string if entry.pluralizable else [entry.string]
    for calculator in desk.workspace.plan.calculators:
        in_english, in_portuguese = (Language(code).title(calculator.title) for code in ("en", "pt"))
        if in_english != in_portuguese:
            english.append(in_english)
            portuguese.append(in_portuguese)
    without_holes = re.sub(r"\{.*?\}|`.*?`", "", " ".join(portuguese))
    return words_of(" ".join(english).lower()) - words_of(without_holes.lower())


@pytest.fixture(scope="module")
def market(new_desk):
    desk = simulated(new_desk())
    desk("run", "--from", "2024-03-18", "--to", THURSDAY, "--offline")
    return desk


@pytest.mark.parametrize(
    "edition",
    [
        f"biofuels/{THURSDAY}/daily",
        f"gas-power/{MONDAY}/weekly",
        f"motor-fuels/{THURSDAY}/daily",
        f"motor-fuels/{THURSDAY}/weekly",
    ],
)
def test_an_edition_has_no_english_word(market, edition):
    shown = words_on_page(market, f"{edition}-pt.html")
    assert len(shown) > 100
    assert {word.lower() for word in shown} & english_words(market) <= NAMES


def test_the_latin_report_shares_only_names_with_its_english(market):
    edition = f"latin/{THURSDAY}/weekly"
    same = words_of(SAME_IN_LATIN)
    # The lists' parties, volumes and prices are their sources' own text.
    same |= words_of("Simulated refiner trader bl ULSD")
    english, portuguese = (words_on_page(market, f"{edition}-{code}.html") for code in ("en", "pt"))
    assert "Licitações" in portuguese
    assert english & portuguese <= same
    english, portuguese = (words_of(pdf_text(market, f"{edition}-{code}.pdf")) for code in ("en", "pt"))
    assert english & portuguese <= same | {"BALIZA"}


def test_a_listed_cell_is_translated_only_if_all_of_it_is_known(desk):
    tender = {"date": MONDAY, "company": "Open", "volume": "300,000 bl", "price": "WTI -4.20", "closes": "2024-04-02"}
    known = {"product": "FUEL OIL", "side": "Sell", "status": "awarded", "destination": "Brazil", "timing": "May 2024"}
    own = {"product": "Napo crude", "side": "swap", "status": "reissued", "destination": "USGC", "timing": "1-5 May"}
    desk.put("tenders", [tender | known | {"id": "T1"}, tender | own | {"id": "T2"}])
    desk.put("quotes", quotes(THURSDAY, {"crude.mars": 70}))
    desk.run("latin", THURSDAY)
    english, portuguese = (rows_of(page(desk, f"latin/{THURSDAY}/weekly-{code}.html")) for code in ("en", "pt"))
    assert portuguese[-2:] == [
        "25/03 Óleo combustível Open venda adjudicada 300,000 bl WTI -4.20 Brasil mai/2024 02/04/2024",
        "25/03 Napo crude Open swap reissued 300,000 bl WTI -4.20 USGC 1-5 May 02/04/2024",
    ]
    assert english[-2] == "25 Mar FUEL OIL Open Sell awarded 300,000 bl WTI -4.20 Brazil May 2024 2 Apr 2024"


def test_every_built_in_route_has_a_title(desk):
    routes = {route for formula in desk.workspace.catalog.data.formulas.values() for route in formula.routes}
    assert Language("pt").method("route:us-gulf") == "rota Golfo dos EUA"
    assert [route for route in routes if Language("pt").method(f"route:{route}") == f"rota {route}"] == []
