"""A profile reads a broker's or vendor's export as it comes."""

import re
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest

from baliza.errors import CatalogError, NotFoundError
from tests.intake.parsing import deal_text, facts, read, refusal

PAGE = (Path(__file__).parents[2] / "docs/profiles.md").read_text()
BROKER, VENDOR = re.findall(r"```yaml\n(.*?)```", PAGE, re.S)
BLOTTER, EXPORT = re.findall(r"```text\n(.*?)```", PAGE, re.S)


def test_the_documented_blotter():
    (first, second), account = read("deals", BLOTTER, name="Blotter_0403.csv", overrides=BROKER)
    assert account.profile == "example-broker"
    assert (first.product, first.origin, first.source) == ("hydrous", "ribeirao-preto", "Example Broker")
    assert (first.at, first.price, first.unit) == (datetime(2024, 4, 3, 10, 15), Decimal("2.485"), "BRL/l")
    assert (first.status, second.status) == ("", "cancelled")


def test_the_documented_vendor_export_is_matched_by_its_headers():
    found = [(str(quote.day), quote.topic, str(quote.value)) for quote in facts("quotes", EXPORT, overrides=VENDOR)]
    assert found[:3] == [
        ("2024-04-01", "crude.dated-brent", "87.42"),
        ("2024-04-01", "gas.henry-hub", "1.64"),
        ("2024-04-01", "nymex.ulsd@2024-05", "262.71"),
    ]
    assert len(found) == 5


def test_a_profile_can_be_forced_and_must_exist():
    assert "the header lacks the column" in refusal("deals", BLOTTER, overrides=BROKER)
    assert len(facts("deals", BLOTTER, overrides=BROKER, profile="example-broker")) == 2
    with pytest.raises(NotFoundError, match="did you mean 'example-broker'"):
        read("deals", BLOTTER, overrides=BROKER, profile="example-brocker")
    with pytest.raises(NotFoundError, match="is for deals, not for quotes"):
        read("quotes", EXPORT, overrides=BROKER, profile="example-broker")


def test_the_draft_in_a_refusal_reads_the_file():
    text = deal_text({}, {"preço": "Fechado a"})
    _, _, draft = refusal("deals", text).partition("overrides:\n")
    assert facts("deals", text, overrides=draft) == facts("deals", deal_text())


def profile(body):
    return f"profiles:\n  p: {{kind: deals, files: ['*'], {body}}}\n"


def test_a_default_fills_only_gaps_and_the_files_own_word_wins():
    overrides = profile("defaults: {time: '12:00'}, units: {price: USD/m3}")
    (bare,) = facts("deals", deal_text({"hora": "", "preço": "480"}), overrides=overrides)
    (full,) = facts(
        "deals", deal_text({"hora": "", "data": "25/03/2024 09:30", "preço": "R$ 2480"}), overrides=overrides
    )
    assert (bare.at.hour, bare.unit, full.at.hour, full.unit) == (12, "USD/m3", 9, "")


def test_a_wrong_or_doubtful_profile_is_refused():
    assert "unknown column 'prize'" in refusal("deals", deal_text(), overrides=profile("units: {prize: USD/m3}"))
    assert "unknown unit" in refusal("deals", deal_text(), overrides=profile("units: {price: USD/saca}"))
    assert "p, q all match" in refusal(
        "deals", deal_text(), overrides=profile("") + "  q: {kind: deals, files: ['f*']}\n"
    )
    with pytest.raises(CatalogError, match="unknown time zone"):
        read("deals", deal_text(), overrides=profile("zone: Mars/Base"))
