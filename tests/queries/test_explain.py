import json
from datetime import date

import pytest

from baliza.publish.language import Language
from baliza.queries.explain import explain
from tests.support.desk import deal, haul, quotes

DAY = "2024-03-25"
MILLS = "ethanol.hydrous.ribeirao-preto"
CHEAPEST = """
formulas:
  desk.cheapest:
    title: Cheapest
    report: latin
    stage: parity
    unit: USD/bbl
    outdated: [{since: 2020-01-01, why: WHY}]
    routes:
      us-gulf: "0.5 * {crude.mars} + {duty.fuel-oil}"
      own: "{crude.ans}"
      rotterdam: "{crude.napo}"
"""


def publish_cheapest(desk, why="[Nobody ships it., Ninguém o embarca.]"):
    desk.override(CHEAPEST.replace("WHY", why))
    desk.load("quotes", quotes(DAY, {"crude.mars": "70.5", "crude.ans": "80.25"}), name="quotes.csv")
    desk.run("latin", DAY)


def test_an_explanation_in_portuguese_has_its_own_words_and_numbers(desk):
    publish_cheapest(desk)
    text = desk("explain", "desk.cheapest", DAY, "--language", "pt")
    for line in (
        "valor = 35,38 USD/bbl  (novo, rota Golfo dos EUA, defasado;parcial)",
        "= o menor entre (Golfo dos EUA; own)",
        "= o menor entre (35,375; 80,25)",
        "nota: A rota Roterdã ficou de fora por falta de crude.napo. Ninguém o embarca.",
        "= 0,5 * 70,5 + 0,125",
        "duty.fuel-oil = 0,125 USD/bbl (catálogo)",
        "origem: quotes.csv, linha 2 (sha256",
    ):
        assert line in text


@pytest.mark.parametrize("why", ["[Nobody ships it., Ninguém o embarca.]", "Nobody ships it."])
def test_the_json_stays_in_english(desk, why):
    publish_cheapest(desk, why)
    (price,) = json.loads(desk.attempt("explain", "desk.cheapest", DAY, "--format", "json", BALIZA_LANGUAGE="pt").out)[
        "prices"
    ]
    step = price["step"]
    assert (step["formula"], step["numbers"]) == ("lowest of (us-gulf, own)", "lowest of (35.375, 80.25)")
    assert step["note"] == "The rotterdam route is left out, as it lacks crude.napo. Nobody ships it."
    assert [inner["name"] for inner in step["steps"][0]["steps"]] == ["crude.mars", "duty.fuel-oil"]


def test_the_rows_of_a_download_give_titles_with_their_ids(desk):
    publish_cheapest(desk)
    workspace = desk.workspace
    rows = explain(workspace, "desk.cheapest", date.fromisoformat(DAY)).as_rows(Language("pt", workspace.plan))
    assert [row[4] for row in rows[:4]] == [
        "Cheapest (desk.cheapest)",
        "Golfo dos EUA",
        "Petróleo: Mars (crude.mars)",
        "Imposto de importação do óleo combustível (duty.fuel-oil)",
    ]


def test_a_verdict_in_the_json_ends_with_its_code(desk):
    desk.load("deals", [deal("A", 2500), deal("B", 2510, volume=1)])
    desk.run("motor-fuels", DAY)
    found = json.loads(desk("explain", MILLS, DAY, "--format", "json"))
    verdicts = {each["verdict"][0]: each["verdict"] for each in found["reports"]}
    excluded = explain(desk.workspace, MILLS, date.fromisoformat(DAY)).reports[1].verdict
    assert verdicts["A"][3:] == ["used", "", "2500", "100", ""]
    assert verdicts["B"][3:5] == ["excluded", excluded.reason.english]
    assert verdicts["B"][-1] == excluded.reason.code
    assert list(found["rationale"][0]) == ["period", "en", "pt"]


def test_a_viewer_sees_no_id_in_the_name_of_a_rate_per_km(desk):
    day = "2024-03-22"
    thin = haul("Araçatuba", "Paulínia", 130, day="2024-03-19", name="secret-")[:1]
    desk.load("freight", haul("São José do Rio Preto", "Paulínia", 120, day="2024-03-19", name="secret-") + thin)
    desk.run("motor-fuels", day)
    asked = (desk.workspace, "freight.road.fuels.aracatuba.paulinia", date.fromisoformat(day))
    assert "secret-" in str(explain(*asked))
    for_viewer = explain(*asked, for_editors=False)
    assert "secret-" not in str(for_viewer)
    assert "report 1 per km" in [row[4] for row in for_viewer.as_rows()]
