import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from bs4 import BeautifulSoup

from baliza.catalog.entries.checks import EXPECTATIONS, OwnCheck
from baliza.errors import CatalogError
from baliza.ingest import data_docs
from baliza.quality.gate import Suite, within
from baliza.quality.own_checks import run_with_own_checks
from tests.support.desk import deal, quotes

DAY = "2024-03-25"
BETWEEN = "expectation: ExpectColumnValuesToBeBetween"
SMALL = f"kind: deals, {BETWEEN}, arguments: {{column: volume, max_value: 500.5}}"
CRUDES = {"crude.wti-cushing": 80, "crude.mars": 78, "crude.ans": 85}


def add(desk, check):
    desk.override(f"checks:\n  our rule: {{{check}}}")


@pytest.mark.parametrize(
    ("check", "cause"),
    [
        ("kind: deals, expectation: ExpectColumnValuesToBeBetwen", "did you mean 'ExpectColumnValuesToBeBetween'"),
        ("kind: deals, expectation: UnexpectedRowsExpectation", "unknown expectation"),
        (f"kind: deals, {BETWEEN}, arguments: {{column: price, row_condition: a}}", "unknown argument"),
        (f"kind: deals, {BETWEEN}, arguments: {{column: price}}", "needs min_value or max_value"),
        (f"kind: deals, {BETWEEN}, arguments: {{max_value: 1}}", "needs the argument column"),
        (f"report: latin, {BETWEEN}, arguments: {{column: valu, max_value: 1}}", "did you mean 'value'"),
        (f"report: latim, {BETWEEN}, arguments: {{column: value, max_value: 1}}", "unknown report"),
        (f"{BETWEEN}, arguments: {{column: value, max_value: 1}}", "either a kind of file or a report"),
    ],
)
def test_a_wrong_check_is_a_catalog_error_that_names_it(desk, check, cause):
    add(desk, check)
    with pytest.raises(CatalogError, match=f"checks: our rule: .*{cause}"):
        _ = desk.workspace.catalog


@pytest.mark.slow
def test_reading_a_check_does_not_import_great_expectations():
    script = (
        "import sys; from baliza.overrides import checked_catalog;"
        f"assert checked_catalog((('a.yaml', b'checks: {{a: {{{SMALL}}}}}'),)).data.checks;"
        "assert 'great_expectations' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.slow
def test_a_blocking_check_names_its_rows_and_shows_in_data_docs(desk):
    add(desk, f"{SMALL}, where: {{product: hydrous}}")
    other = deal("C", 2700, volume=900, product="anhydrous", basis="ex-mill", origin="Ribeirão Preto")
    said = desk.refuses("load", "deals", desk.file([other, deal("A", 2500), deal("B", 2510, volume=501)]))
    assert "Failed: the desk's check 'our rule' was not met\n  row 4: volume = 501\n" in said
    assert "row 2" not in said
    page = BeautifulSoup(data_docs.page(desk.workspace, 1), "html.parser")
    assert page.text.count("our rule") == 2  # its rows, and its line in the suite


def test_a_warning_check_lets_the_file_through(desk):
    add(desk, f"{SMALL}, blocks: false")
    ran = desk.attempt("load", "deals", desk.file([deal("B", 2510, volume=501)]))
    assert (ran.code, "Warning: the desk's check 'our rule'" in ran.err) == (0, True)
    assert desk.verdicts("ethanol.hydrous.ribeirao-preto", DAY) == {"B": "used"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (SMALL.replace("volume", "volme"), "did you mean 'volume'"),
        (SMALL.replace("volume", "buyer"), "cannot run with these arguments"),
        (SMALL.replace("500.5", "many"), "'many' should be a number"),
        (SMALL.replace("deals", "deal"), "unknown kind 'deal'"),
    ],
)
def test_a_check_that_cannot_run_lets_no_file_through_until_it_is_mended(desk, wrong, cause):
    file = desk.file([deal("A", 2500)])
    add(desk, f"{wrong}, blocks: false")
    assert cause in desk.refuses("load", "deals", file)
    assert desk.verdicts("ethanol.hydrous.ribeirao-preto", DAY) == {}
    add(desk, SMALL)
    desk("load", "deals", file)
    assert desk.verdicts("ethanol.hydrous.ribeirao-preto", DAY) == {"A": "used"}


@pytest.mark.slow
@pytest.mark.parametrize("expectation", ["ExpectColumnValuesToBeBetween", "ExpectColumnMeanToBeBetween"])
def test_a_price_check_withholds_its_own_prices_alone(desk, expectation):
    limit = "arguments: {column: value, max_value: 77.5}, where: {series: crude.mars}"
    add(desk, f"report: latin, expectation: {expectation}, {limit}")
    desk.put("quotes", quotes(DAY, CRUDES))
    assert "the price gate blocked" in desk.refuses("run", "latin", "--from", DAY, "--offline")
    assert CRUDES.keys() - {row["series"] for row in desk.published()} == {"crude.mars"}


# For each expectation: arguments that the rows below meet, and arguments that they do not.
VALUE, NAME, DATED = {"column": "value"}, {"column": "name"}, {"column": "day"}
PAIR = {"column_A": "value", "column_B": "other"}
CASES = {
    "ExpectColumnValuesToBeBetween": (DATED | {"min_value": DAY}, DATED | {"max_value": "2024-03-24"}),
    "ExpectColumnValuesToBeInSet": (VALUE | {"value_set": (1, "2.5")}, NAME | {"value_set": ("a",)}),
    "ExpectColumnValuesToNotBeInSet": (NAME | {"value_set": (7,)}, VALUE | {"value_set": ("2.50",)}),
    "ExpectColumnValuesToBeNull": ({"column": "note"}, NAME),
    "ExpectColumnValuesToNotBeNull": (NAME, {"column": "note"}),
    "ExpectColumnValuesToBeUnique": (NAME, DATED),
    "ExpectColumnValuesToMatchRegex": (NAME | {"regex": "^a$", "mostly": "0.5"}, NAME | {"regex": "^a$"}),
    "ExpectColumnValuesToNotMatchRegex": (NAME | {"regex": "c"}, NAME | {"regex": "b"}),
    "ExpectColumnValueLengthsToBeBetween": (NAME | {"max_value": 2}, NAME | {"max_value": 1}),
    "ExpectColumnPairValuesAToBeGreaterThanB": (PAIR | {"or_equal": True}, PAIR),
    "ExpectColumnPairValuesToBeEqual": (PAIR, PAIR | {"column_B": "same"}),
    "ExpectCompoundColumnsToBeUnique": ({"column_list": ("day", "name")}, {"column_list": ("day", "same")}),
    "ExpectColumnDistinctValuesToContainSet": (NAME | {"value_set": ("a",)}, NAME | {"value_set": ("c",)}),
    "ExpectTableRowCountToBeBetween": ({"min_value": 2}, {"min_value": 3}),
}
STATISTIC = (VALUE | {"max_value": 4}, VALUE | {"max_value": 0})


@pytest.mark.slow
@pytest.mark.parametrize("expectation", EXPECTATIONS)
def test_each_expectation_that_may_be_named_can_pass_and_can_fail(expectation):
    import pandas as pd

    day = date.fromisoformat(DAY)
    table = {
        "day": [day, day],
        "name": ["a", "bb"],
        "note": ["", ""],
        "value": [Decimal(1), Decimal("2.5")],
        "other": [Decimal(1), None],
        "same": [1, 1],
    }
    suite = Suite("quotes", pd.DataFrame({"n": [1, 2]}), [within("n", "n", low=0, says="")], str, day, day)
    checks = {
        name: OwnCheck(kind="quotes", expectation=expectation, arguments=arguments)
        for name, arguments in zip(("met", "not met"), CASES.get(expectation, STATISTIC), strict=True)
    }
    result, blocking = run_with_own_checks(suite, checks, lambda: table)
    assert [finding.check for finding in result.findings] == ["not met"]
    assert (result.outcome, bool(blocking)) == ("blocked", True)
