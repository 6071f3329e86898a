import pytest

from baliza.translation.updating import faults

UNFINISHED = pytest.mark.skip(reason="this catalog is not translated yet")


@pytest.mark.parametrize(
    "catalog",
    [
        "pages",
        "reports",
        "api",
        pytest.param("messages", marks=UNFINISHED),
    ],
)
def test_every_text_in_the_source_has_its_portuguese(catalog):
    assert faults(catalog) == [], "run `python -m baliza.translation`, and translate what it lists"
