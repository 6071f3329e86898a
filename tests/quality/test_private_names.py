"""Data Docs rely on details that Great Expectations does not promise. Each test fails when one of them moves."""

import json
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from baliza.quality import result_page
from baliza.quality.gate import Suite, at_least, library_page, run_suite, within
from baliza.store.journal import GateRecord
from baliza.translation import Renderer

DAY = date(2024, 3, 25)
ENGLISH = [Renderer("en")]
FRAME = pd.DataFrame({"value": [20.0, 60.0], "floor": [50.1, 50.1]})
CHECKS = [
    at_least("values are above the floor", "value", "floor", says="{value}"),
    within("values are under 99", "value", high=99, says="{value}"),
]
# What the first release stored for the same table and checks.
FIRST_RELEASE_RESULT = Path(__file__).with_name("first_release_result.json")


@pytest.fixture(scope="module")
def record():
    result, _ = run_suite(Suite("quotes", FRAME, CHECKS, str, DAY, DAY))
    return GateRecord(7, datetime(2024, 3, 25, tzinfo=UTC), "quotes", 1, "quotes.csv", result)


@pytest.fixture(scope="module")
def own_page(record):
    """The library's page, before Baliza takes anything out."""
    validation = json.loads(record.result.validation)
    validation["meta"] |= {"run_id": {"run_name": "gate 7"}, "expectation_suite_name": "quotes"}
    return BeautifulSoup(library_page(validation), "html.parser")


def texts(page, selector):
    return [" ".join(tag.text.split()) for tag in page.select(selector)]


def test_the_library_finds_a_result_and_leaves_its_page_in_the_expected_folders(own_page):
    assert "values are above the floor" in own_page.text


@pytest.mark.parametrize(
    ("selector", "text"),
    [
        (".ge-section", "values are under 99"),
        (".ge-section .alert", "Overview"),
        (".ge-section p:has(+ .collapse)", "Show more info"),
        (".ge-section .collapse", "Great Expectations Version"),
        (".ge-section table.table-sm", "Evaluated Expectations"),
        (".ge-section table.table:not(.table-sm) > thead th:first-child", "Status"),
        (".ge-section tr:has(i.text-danger) strong", "1 unexpected values found"),
        (".ge-section tr:has(i.text-success)", "values are under 99"),
        (".ge-section tr:has(i.text-danger)", "values are above the floor"),
    ],
)
def test_each_css_class_marks_the_expected_part_of_the_page(own_page, selector, text):
    assert any(text in each for each in texts(own_page, selector))


def test_a_result_names_the_columns_and_values_that_a_page_shows(record):
    assert b"value = 20; floor = 50.1" in result_page.render(record, record.result.validation, ENGLISH)


def test_a_result_of_the_first_release_gives_the_same_tables_as_a_new_one(record):
    old = BeautifulSoup(result_page.render(record, FIRST_RELEASE_RESULT.read_text(), ENGLISH), "html.parser")
    new = BeautifulSoup(result_page.render(record, record.result.validation, ENGLISH), "html.parser")
    assert len(texts(old, "table.table:not(.table-sm)")) == 2
    assert texts(old, "table.table:not(.table-sm)") == texts(new, "table.table:not(.table-sm)")
