"""The command line with BALIZA_LANGUAGE=pt."""

import pytest

from tests.support.desk import deal

SERIES = "ethanol.hydrous.ribeirao-preto"


@pytest.fixture
def desk(new_desk):
    return new_desk(BALIZA_LANGUAGE="pt", BALIZA_SIGN_OFF="exceptions")


def test_a_refusal_and_its_alert_are_in_portuguese_and_the_stored_alert_in_english(desk):
    refusal = desk.refuses("load", "deals", desk.file([deal("D1", "high")], "low.csv"))
    assert "Erro: deals low.csv: ilegível, e nada foi gravado (validação 1)" in refusal
    assert "linha 2: preço (price): 'high' não é um número" in refusal
    assert "deals: low.csv não pode ser lido" in desk("alerts")
    assert [row["title"] for row in desk.rows("alerts")] == ["deals: low.csv cannot be read"]


def test_a_table_gives_its_reasons_in_portuguese_and_csv_never_changes(desk):
    desk.put("deals", [deal("D1", "2480.50", volume=1200)])
    assert "sem publicação em 25/03/2024" in desk.run("motor-fuels", "2024-03-25")
    table = desk("pending", SERIES)
    assert "fonte única" in table
    assert "2480.50" in table
    assert [row["why"] for row in desk.rows("pending", SERIES)] == ["single source"]


def test_an_explanation_is_in_one_language_throughout(desk):
    desk.put("deals", [deal("D1", "2480.50", volume=1200), deal("D2", "2490", at="23:00")])
    desk.run("motor-fuels", "2024-03-25")
    desk.edit("approve", SERIES, "--from", "2024-03-25")
    text = desk("explain", SERIES, "2024-03-25")
    assert text.startswith(f"{SERIES}, 25/03/2024: Hidratado")
    assert "mínimo = 2.480,50 BRL/m3" in text
    assert "Negócio usado: 1, com 1.200 m3" in text
    assert "D2: negócio, 25/03/2024, volume 100: fechado fora do horário de negociação" in text
    assert "low = 2480.50 BRL/m3" in desk("explain", SERIES, "2024-03-25", "--language", "en")
