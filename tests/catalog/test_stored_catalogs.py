"""A stored catalog means the same, whichever release stored it and whatever is shipped today."""

import json

import pytest

from baliza.catalog import loader
from baliza.catalog.model import Catalog
from baliza.errors import CatalogError

SWITCHES = [
    "listed-fit", "thin-scrutiny", "carry-limit", "posted-by-modality", "later-terms-cut-short", "units-in-service",
    "tariff-by-zone", "mean-after-its-month", "own-period", "assumed-rate-is-estimate", "own-bounds",
]  # fmt: skip
CHANGED_IN_3 = ["hold-the-unusual", "one-deal", "type-by-nearness"]
OWN_INPUT = {"desk.yaml": b"inputs: {desk.gas: {title: Ours, unit: BRL/m3}}"}
ANY_BRL_PER_M3 = (200, 30000)


def todays():
    return json.loads(loader.catalog_document(OWN_INPUT))


def second_release():
    sections = todays()["sections"]
    sections["constants"] |= {f"rule.{name}": {"values": {"1900-01-01": 1}, "note": "On"} for name in SWITCHES}
    return sections


def first_release():
    sections = todays()["sections"]
    sections["constants"] = {name: entry for name, entry in sections["constants"].items() if "rule." not in name}
    return sections


@pytest.mark.parametrize(
    ("stored", "methodology", "old_rules"),
    [(first_release, 1, SWITCHES + CHANGED_IN_3), (second_release, 2, CHANGED_IN_3), (todays, 3, [])],
)
def test_each_release_has_its_methodology(stored, methodology, old_rules):
    catalog = Catalog(json.dumps(stored()))
    assert (catalog.methodology, catalog.old_rules) == (methodology, set(old_rules))


def test_a_switch_that_the_second_release_stored_still_counts():
    sections = second_release()
    del sections["constants"]["rule.carry-limit"]
    sections["constants"]["rule.own-period"]["values"]["2024-03-26"] = 0
    assert Catalog(json.dumps(sections)).old_rules == {"carry-limit", "own-period", *CHANGED_IN_3}


@pytest.mark.parametrize(
    ("stored", "own_bounds"), [(first_release, ANY_BRL_PER_M3), (second_release, None), (todays, None)]
)
def test_bounds_do_not_depend_on_the_names_shipped_later(monkeypatch, stored, own_bounds):
    document = json.dumps(stored())
    # A later release ships the desk's name, and no longer ships hydrous ethanol.
    later = loader._shipped() | {"inputs": {"desk.gas": {}}, "products": {}}
    monkeypatch.setattr(loader, "_shipped", lambda: later)
    catalog = Catalog(document)
    assert catalog.bounds("desk.gas", "BRL/m3") == own_bounds
    assert catalog.bounds("hydrous", "BRL/m3") == ANY_BRL_PER_M3


def test_a_catalog_of_a_later_methodology_is_refused():
    with pytest.raises(CatalogError, match="methodology"):
        Catalog(json.dumps(todays() | {"methodology": 4}))


@pytest.mark.parametrize("override", ["methodology: 1", "own_entries: []"])
def test_an_override_cannot_set_what_the_loader_records(desk, override):
    desk.override(override)
    assert "unknown field" in desk.refuses("series")
