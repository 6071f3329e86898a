"""An act is stored even if the output folder cannot be written. It says so, and the files follow."""

from contextlib import contextmanager
from datetime import date

import pytest

from baliza.editing import commentary
from baliza.editing.store_acts import Signature
from baliza.runs.owed_files import FilesOwedError, owed_days
from baliza.store.folders import _write_atomically
from tests.support.desk import deal, ptax, quotes
from tests.support.feeds import subscriber_holds

pytestmark = pytest.mark.slow
DAY, NEXT, LATER = "2024-03-25", "2024-03-26", "2024-03-27"
MILLS = "ethanol.hydrous.ribeirao-preto"
SIGNED = ("--by", "editor-1", "--reason", "checked")
CORRECT = ("correct", MILLS, DAY, "--cause", "clerical", *SIGNED)


@contextmanager
def unwritable_output(desk):
    """Puts a file in the output folder's place, which stops even root."""
    output = desk.home / "output"
    aside = output.rename(desk.home / "aside")
    output.touch()
    yield
    output.unlink()
    aside.rename(output)


def written(desk, name, day=DAY, report="motor-fuels"):
    return (desk.home / "output" / report / day / name).read_text()


def assert_says_stored(refusal, stored):
    assert f"{stored} But the reports' files could not be written: cannot use" in refusal
    assert "`baliza restate`" in refusal


@pytest.fixture
def published(desk):
    desk.load("ptax", ptax({DAY: "5.0000"}))
    desk.put("deals", [deal("A", 2480), deal("B", 2400)])
    desk.run("motor-fuels", DAY)
    desk.run("motor-fuels", NEXT)
    return desk


@pytest.mark.parametrize(
    "next_command",
    [("restate",), ("publish", "motor-fuels", NEXT), ("run", "latin", "--from", LATER, "--offline")],
    ids=lambda command: command[0],
)
def test_a_correction_is_stored_and_its_files_follow(published, next_command):
    with unwritable_output(published):
        assert_says_stored(published.refuses(*CORRECT, "--set", "high=2490"), "The correction is stored.")
        assert "could not be written" in published.refuses("restate")
    assert published.prices(MILLS, DAY)["high BRL/m3"] == "2490.00"
    assert "2490.00" not in written(published, "prices.csv")
    published(*next_command)
    for day in (DAY, NEXT):
        assert "2490.00" in written(published, "prices.csv", day)
        assert "2,490.00" in written(published, "daily-en.html", day)
    assert subscriber_holds(published, "motor-fuels") == [
        row for row in published.rows("prices") if row["date"] <= NEXT
    ]


def test_a_folder_that_can_be_read_but_not_written_is_caught_up_too(published, monkeypatch):
    def refuse(path, content):
        if published.home / "output" in path.parents:
            raise PermissionError(13, "Permission denied")
        _write_atomically(path, content)

    with monkeypatch.context() as patched:
        patched.setattr("baliza.store.folders._write_atomically", refuse)
        refusal = published.refuses(*CORRECT, "--withdraw")
    assert_says_stored(refusal, "The withdrawal of the price is stored.")
    assert "Permission denied" in refusal
    assert "No published price changed" in published("restate")
    assert f"{MILLS}," not in written(published, "prices.csv")


def test_every_act_says_that_it_is_stored(published):
    published.environ["BALIZA_SIGN_OFF"] = "all"
    published.put("deals", [deal("C", 2470, day=LATER)])
    published.run("motor-fuels", LATER)
    commands = {
        "The ruling is stored.": ("admit", "C", *SIGNED),
        "The judgement is stored.": ("judge", MILLS, LATER, "--low", 2460, "--high", 2475, *SIGNED),
        "The approval is stored.": ("approve", MILLS, "--from", LATER, *SIGNED),
        "What was loaded is stored.": ("load", "ptax", published.file(ptax({NEXT: "5.1000"}), "rate.csv")),
        "The file is withdrawn, and that is stored.": ("withdraw", "rate.csv", *SIGNED),
    }
    with unwritable_output(published):
        for stored, command in commands.items():
            assert_says_stored(published.refuses(*command), stored)
    assert {row["act"] for row in published.rows("audit")} == {"load", "admit", "judgement", "approval", "withdraw"}
    published("restate")
    assert "2475.00" in written(published, "prices.csv", LATER)


@pytest.mark.parametrize(
    ("act", "stored"),
    [("release", "The release is stored."), ("discard", "The file is discarded, and that is stored.")],
)
def test_an_act_on_a_file_in_quarantine_says_that_it_is_stored(published, act, stored):
    published.refuses("load", "quotes", published.file(quotes(DAY, {"crude.wti-cushing": 7000})))
    _, gate, *_ = published("quarantine").replace(",", " ").split()
    with unwritable_output(published):
        assert_says_stored(published.refuses(act, gate, *SIGNED), stored)
    assert "Nothing is in quarantine" in published("quarantine")


def test_a_withdrawal_still_names_the_assessments_to_correct(desk):
    desk.load("deals", [deal("A", 2480)], name="monday.csv")
    desk.run("motor-fuels", DAY)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.run("motor-fuels", NEXT)  # a pending day, which the withdrawal restates
    with unwritable_output(desk):
        assert f"only by a correction: {MILLS} {DAY}" in desk.refuses("withdraw", "monday.csv", *SIGNED)


def test_runs_publish_every_report_and_each_days_editions_follow(desk):
    desk.load("ptax", ptax({DAY: "5.0000", NEXT: "5.1000"}))
    desk.put("deals", [deal("A", 2480)])
    desk.put("quotes", quotes(DAY, {"crude.wti-cushing": 70}))
    with unwritable_output(desk):
        for day in (DAY, NEXT):
            assert_says_stored(desk.refuses("run", "--from", day, "--offline"), "The prices are stored.")
    desk("restate")
    assert "2,480.00" in written(desk, "daily-en.html", DAY)
    assert "2,480.00" in written(desk, "daily-en.html", NEXT)
    assert "crude.wti-cushing" in written(desk, "prices.csv", report="latin")
    assert owed_days(desk.workspace.database, "motor-fuels") == set()
    last_write = desk.workspace.database.latest_write()
    desk("restate")
    assert desk.workspace.database.latest_write() == last_write


def test_commentary_is_stored_and_reaches_the_edition_later(published):
    day, signature = date.fromisoformat(DAY), Signature("editor-1", "news")
    with unwritable_output(published), pytest.raises(FilesOwedError, match="The commentary is stored"):
        commentary.write(published.workspace, "motor-fuels", day, signature, english="Mills held firm.", portuguese="")
    published("restate")
    assert "Mills held firm." in written(published, "daily-en.html")
