"""Every text has its Portuguese, and Babel sees every text."""

from collections import Counter

import pytest
from babel.messages.catalog import Catalog

from baliza.translation.catalogs import COLUMN, catalog
from baliza.translation.updating import extracted, faults, source_files
from tests.translation.prose import untranslatable, untranslatable_in


@pytest.fixture(scope="module")
def wanted():
    return extracted(source_files())


def test_every_text_has_its_portuguese(wanted):
    assert len(wanted) > 2000
    assert [f"{entry.id!r} {fault}" for entry, fault in faults(wanted, catalog())] == []


def test_the_catalog_has_no_text_that_the_source_has_dropped(wanted):
    assert [entry.id for entry in catalog() if entry.id and not wanted.get(entry.id, entry.context)] == []


def test_a_code_has_one_wording(wanted):
    uses = Counter(entry.context for entry in wanted if entry.context not in (None, COLUMN))
    assert [code for code, count in uses.items() if count > 1] == []


def test_no_sentence_is_left_in_a_plain_string():
    assert [fault for path in source_files() for fault in untranslatable(path)] == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ('raise BalizaError(f"{name} is not known")', "is no message"),
        ('say("it is late" if late else "it is early")', "is no message"),
        ('message("a", "one {b}", b=joined(tuple(message("c", "two things"))))', "Babel does not see"),
    ],
)
def test_english_that_would_stay_untranslated_is_found(source, fault):
    assert any(fault in found for found in untranslatable_in(source))


@pytest.mark.parametrize(
    ("portuguese", "fault"),
    [("", "has no Portuguese"), ("linha {linha}", "has other arguments in Portuguese"), ("linha {row}", None)],
)
def test_a_missing_or_wrong_translation_is_a_fault(portuguese, fault):
    english, translated = Catalog(), Catalog()
    english.add("row {row}", context="in-row")
    translated.add("row {row}", portuguese, context="in-row")
    assert [found for _, found in faults(english, translated)] == [fault] * bool(fault)
