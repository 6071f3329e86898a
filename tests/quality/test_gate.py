from datetime import date

import msgspec
import pandas as pd

from baliza.messages import Reason, message
from baliza.quality.gate import Suite, at_least, blocks_alike, one_of, run_suite, within
from baliza.store.journal import Finding
from baliza.translation import Renderer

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
    assert [(finding.check, list(map(str, finding.rows))) for finding in result.findings] == [
        ("not too low", ["0: 1"]),
        ("a known side", ["2: ask"]),
        ("not too high", ["3: 4"]),
        ("above the floor", ["1: 2"]),
    ]


def test_a_suite_never_checks_the_table_of_the_suite_before_it():
    good = SUITE._replace(frame=pd.DataFrame({"price": [2], "floor": [0], "side": ["bid"]}))
    assert [run_suite(suite)[0].outcome for suite in (SUITE, good, SUITE)] == ["blocked", "passed", "blocked"]


def test_a_plug_ins_check_that_names_no_finding_does_not_read_as_its_opposite():
    result, _ = run_suite(SUITE)
    assert str(result.findings[0].headline) == "the check 'not too low' was not met"


def result_with(value, wording="{value} on {day} is below {floor}"):
    check = at_least(
        message("check-values-above-floor", wording.replace("{", "").replace("}", "")),
        "value",
        "floor",
        says=Reason("value-below-floor", wording),
        found=message("found-value-below-floor", "a value is below the floor"),
    )
    frame = pd.DataFrame({"value": [value], "floor": [2000.0], "day": ["2024-03-25"]})
    result, _ = run_suite(SUITE._replace(frame=frame, checks=[check]))
    return result


def test_a_failing_rows_numbers_and_day_are_written_in_the_readers_way():
    (row,) = result_with(1234.1 + 0.1).findings[0].rows
    assert str(row) == "0: 1234.2 on 2024-03-25 is below 2000"
    assert Renderer("pt").render(row) == "0: 1.234,2, em 25/03/2024, está abaixo de 2.000"


def test_results_block_alike_by_their_codes_and_arguments_however_they_are_worded():
    result = result_with(1.0)
    stored = result._replace(findings=msgspec.json.decode(msgspec.json.encode(result.findings), type=list[Finding]))
    assert blocks_alike(stored, result_with(1.0, "{day}: {floor} is over {value}"))
    assert not blocks_alike(stored, result_with(2.0))


def test_a_result_that_an_earlier_release_stored_in_english_blocks_alike_if_as_many_rows_fail():
    result = result_with(1.0)
    old = Finding("values are above the floor", True, 1, ["row 2: 1 on 2024-03-25 is below 2000"])
    assert blocks_alike(result._replace(findings=[old]), result)
    assert not blocks_alike(result._replace(findings=[msgspec.structs.replace(old, count=2)]), result)
    assert not blocks_alike(result._replace(findings=[old, old]), result)
