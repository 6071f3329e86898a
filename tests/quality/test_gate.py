from datetime import date

import pandas as pd

from baliza.quality.gate import Suite, at_least, one_of, run_suite, within

# Alike in kind and column, so that one mistaken for another would name other rows.
CHECKS = [
    within("not too low", "price", low=2, says="{price}"),
    one_of("a known side", "side", ["bid", "offer"], says="{side}"),
    within("not too high", "price", high=3, says="{price}", blocks=False),
    within("positive", "price", low=0, says="{price}"),
    at_least("above the floor", "price", "floor", says="{price}"),
]
FRAME = pd.DataFrame({"price": [1, 2, 3, 4], "floor": [0, 3, 0, 0], "side": ["bid", "bid", "ask", "offer"]})
SUITE = Suite("prices", FRAME, CHECKS, str, date.min, date.min)


def test_each_failed_check_names_its_own_rows_in_the_order_of_the_checks():
    result, blocking = run_suite(SUITE)
    assert blocking == [0, 1, 2]
    assert [(finding.check, finding.rows) for finding in result.findings] == [
        ("not too low", ["0: 1"]),
        ("a known side", ["2: ask"]),
        ("not too high", ["3: 4"]),
        ("above the floor", ["1: 2"]),
    ]


def test_a_suite_never_checks_the_table_of_the_suite_before_it():
    good = SUITE._replace(frame=pd.DataFrame({"price": [2], "floor": [0], "side": ["bid"]}))
    assert [run_suite(suite)[0].outcome for suite in (SUITE, good, SUITE)] == ["blocked", "passed", "blocked"]
