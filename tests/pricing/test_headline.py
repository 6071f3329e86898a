from decimal import Decimal

from baliza.pricing.model.headline import headline

RANGE = {"low": Decimal("2490.00"), "high": Decimal("2500.01")}


def test_the_vwa_stands_for_a_price_that_has_one():
    assert headline(RANGE | {"vwa": Decimal("2491.20")}) == Decimal("2491.20")


def test_a_midpoint_is_exact_unless_it_is_shown():
    assert headline(RANGE) == Decimal("2495.005")
    assert str(headline(RANGE, as_shown=True)) == "2495.01"


def test_half_a_range_has_no_headline():
    assert headline({"low": RANGE["low"], "high": None}) is None
