import pytest

from baliza.translation.updating import CATALOGS, faults


@pytest.mark.parametrize("catalog", CATALOGS)
def test_every_text_in_the_source_has_its_portuguese(catalog):
    assert faults(catalog) == [], "run `python -m baliza.translation`, and translate what it lists"
