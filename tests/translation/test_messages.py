"""A message is a code with arguments, and each reader gets it in their own way."""

from datetime import UTC, date, datetime
from decimal import Decimal

import msgspec
import pytest

from baliza.errors import FileError, Problem
from baliza.messages import (
    Advice,
    Message,
    Text,
    column_name,
    counted_message,
    fingerprint,
    grouped,
    joined,
    listed,
    message,
    month,
    report_name,
    series_name,
    term,
)
from baliza.overrides import checked_catalog
from baliza.pricing.plan import plan_of
from baliza.publish.language import Language
from baliza.translation import Renderer

PORTUGUESE = Renderer("pt")


def stored(text):
    return msgspec.json.decode(msgspec.json.encode(text), type=Text)


def in_row(cause):
    return Problem(7, cause).text


def test_a_message_is_stored_as_its_code_and_arguments_beside_its_english():
    assert msgspec.to_builtins(in_row("n/a")) == {
        "is": "message",
        "code": "problem-in-row",
        "arguments": {"row": "7", "cause": "n/a"},
        "english": "row 7: n/a",
    }


@pytest.mark.parametrize(
    ("argument", "english", "portuguese", "on_an_english_page"),
    [
        (Decimal("1234.50"), "1234.50", "1.234,50", "1,234.50"),
        (grouped(12000), "12,000", "12.000", "12,000"),
        (2024, "2024", "2024", "2024"),
        (date(2024, 3, 5), "2024-03-05", "05/03/2024", "5 Mar 2024"),
        (month(date(2024, 3, 5)), "2024-03", "03/2024", "Mar 2024"),
        (datetime(2024, 3, 5, 9, tzinfo=UTC), "2024-03-05 09:00 UTC", "05/03/2024 09:00 UTC", "2024-03-05 09:00 UTC"),
        (term("held"), "held", "retido", "held"),
        (column_name("price"), "price", "preço (price)", "price"),
        (listed("abcd", 2), "a, b and 2 more", "a, b e mais 2", "a, b and 2 more"),
        (Advice(command="--dates", page="Dates"), "--dates", "--dates", "Dates"),
        ("held {row} at 1,234.5 on 2024-03-05",) * 4,
    ],
)
def test_each_argument_is_written_in_the_readers_way(argument, english, portuguese, on_an_english_page):
    text = stored(message("problem-in-row", "row {row}: {cause}", row=7, cause=argument))
    assert str(text) == Renderer("en").render(text) == f"row 7: {english}"
    assert PORTUGUESE.render(text) == f"linha 7: {portuguese}"
    assert Language("en").render(text) == f"row 7: {on_an_english_page}"


def test_people_see_titles_with_the_id_at_hand():
    names = joined([series_name("power.pld.south"), series_name("power.pld.*"), report_name("latin"), series_name("x")])
    plan = plan_of(checked_catalog())
    assert PORTUGUESE.render(names) == "power.pld.south, power.pld.*, latin, x"
    shown = Language("pt", plan).render(names)
    assert shown.startswith("PLD: Sul (power.pld.south), PLD (power.pld.*), ")
    assert shown.endswith(" (latin), x")


@pytest.mark.parametrize(("count", "rows"), [(0, "0 linhas"), (1, "1 linha"), (1200, "1.200 linhas")])
def test_a_count_picks_its_plural(count, rows):
    text = counted_message("and-more-rows", "and {count} more row", "and {count} more rows", count=count)
    assert PORTUGUESE.render(stored(text)) == f"e mais {rows}"


def test_a_rewording_changes_neither_equality_nor_a_key():
    reworded = message("problem-in-row", "line {row} ({cause})", row=7, cause="n/a")
    assert reworded == in_row("n/a")
    assert not reworded != in_row("n/a")  # noqa: SIM202
    assert (hash(reworded), fingerprint(reworded)) == (hash(in_row("n/a")), fingerprint(in_row("n/a")))
    assert reworded != in_row("n.d.")


@pytest.mark.parametrize(
    "text",
    [
        Message("a-code-since-dropped", {}, "row 7: n/a"),
        Message("problem-in-row", {"line": "7"}, "row 7: n/a"),
        Message("problem-in-row", {"row": "7", "cause": "n/a"}, "row 7: n/a", is_legacy=True),
        "row 7: n/a",
    ],
    ids=["unknown code", "other arguments", "given a code on reading", "no code"],
)
def test_a_row_that_today_cannot_word_is_shown_in_its_own_english(text):
    assert PORTUGUESE.render(stored(text)) == "row 7: n/a"


def test_a_plug_ins_error_takes_plain_strings():
    error = FileError([Problem(9, "too high"), Problem(2, "too low")])
    assert str(error) == "row 2: too low\nrow 9: too high"
    assert PORTUGUESE.render(error.reason) == "linha 2: too low\nlinha 9: too high"
