from contextlib import nullcontext
from datetime import date

import pandas as pd
import pytest

from baliza.quality import gate
from baliza.quality.configurations import configurations_kept
from baliza.quality.gate import Suite, at_least, great_expectations, one_of, run_suite, within

# Alike in kind and column, so that one mistaken for another would name other rows.
CHECKS = [
    within("not too low", "price", low=2, says="{price}"),
    within("not too high", "price", high=3, says="{price}", blocks=False),
    within("positive", "price", low=0, says="{price}"),
    at_least("above the floor", "price", "floor", says="{price}"),
    one_of("a known side", "side", ["bid", "offer"], says="{side}"),
]
FRAME = pd.DataFrame({"price": [1, 2, 3, 4], "floor": [0, 3, 0, 0], "side": ["bid", "bid", "ask", "offer"]})
SUITE = Suite("prices", FRAME, CHECKS, str, date.min, date.min)


def test_a_gate_finds_and_records_the_same_as_the_library_left_alone(monkeypatch):
    result, blocking = run_suite(SUITE)
    assert blocking == [0, 1, 2]
    assert {finding.check: finding.rows for finding in result.findings} == {
        "not too low": ["0: 1"],
        "not too high": ["3: 4"],
        "above the floor": ["1: 2"],
        "a known side": ["2: ask"],
    }
    monkeypatch.setattr(gate, "configurations_kept", nullcontext)
    assert run_suite(SUITE) == (result, blocking)


def test_an_expectation_outside_a_gate_can_be_changed_even_after_a_gate_failed():
    expectations = great_expectations().expectations
    expectation = expectations.ExpectColumnValuesToBeBetween(column="price", max_value=3)
    with pytest.raises(RuntimeError), configurations_kept(expectations.Expectation):
        assert expectation.configuration is expectation.configuration
        raise RuntimeError
    expectation.max_value = 4
    assert expectation.configuration.kwargs["max_value"] == 4
