"""A person with no shell drops a file, and reads what became of it."""

import os
import sys
import time
from datetime import timedelta

import pytest

from baliza import clock
from baliza.errors import BalizaError
from baliza.ingest import inbox
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import admit_waiting
from baliza.records.submissions import Deal
from baliza.store import facts
from baliza.store.folders import Folder
from tests.support.desk import as_bytes, deal

GOOD = [deal("A", 2480)]


@pytest.fixture(autouse=True)
def no_second_look(monkeypatch):
    monkeypatch.setattr(inbox, "_SECOND_LOOK", timedelta(0))


def drop(desk, name, content, age=60):
    path = desk.home / "inbox" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(content))
    os.utime(path, (clock.now().timestamp() - age, clock.now().timestamp() - age))
    return path


def take(desk):
    workspace = desk.workspace
    inbox.sweep(workspace)
    return [each.file.name for each in admit_waiting(workspace, KINDS)]


def left(desk, name):
    return (desk.home / "inbox" / name).read_text()


def test_files_are_taken_in_the_order_they_came(desk):
    drop(desk, "deals/z.csv", GOOD, age=90)
    drop(desk, "deals/a.csv", [deal("A", 2490)], age=30)
    assert take(desk) == ["z.csv", "a.csv"]
    assert facts.by_key(desk.workspace.database, Deal, "A").price == 2490


def test_a_late_copy_that_keeps_an_old_time_goes_last(desk, monkeypatch):
    monkeypatch.setattr(inbox, "_TOGETHER", timedelta(0))
    drop(desk, "deals/z.csv", GOOD, age=30)
    time.sleep(0.05)
    drop(desk, "deals/a.csv", [deal("B", 2490)], age=9000)
    assert take(desk) == ["z.csv", "a.csv"]


def test_each_file_gets_a_copy_and_an_answer(desk):
    drop(desk, "deals/bad.csv", [deal("B", "n/d")])
    drop(desk, "deals/good.csv", GOOD)
    drop(desk, "stray.csv", GOOD)
    drop(desk, "dealz/lost.csv", GOOD)
    take(desk)
    assert (desk.home / "inbox/deals/done/good.csv").read_bytes() == as_bytes(GOOD)
    assert "1 records new" in left(desk, "deals/done/good.csv.receipt.txt")
    assert "row 2" in left(desk, "deals/refused/bad.csv.refusal.txt")
    for name in ("stray", "lost"):
        assert "no kind's folder" in left(desk, f"refused/{name}.csv.refusal.txt")
    drop(desk, "deals/again.csv", GOOD)
    drop(desk, "deals/good.csv", [deal("C", 2480)])
    assert take(desk) == ["good.csv"]
    assert "loaded before, as good.csv" in left(desk, "deals/done/again.csv.receipt.txt")
    assert len(desk.workspace.inbox.files("deals/done")) == 6
    assert not inbox.has_work(desk.workspace.inbox)


def test_litter_and_unfinished_copies_stay_where_they_are(desk):
    take(desk)
    names = ("Thumbs.db", ".DS_Store", "~$a.xlsx", "desktop.ini", "a.csv.crdownload")
    paths = [drop(desk, f"deals/{name}", "x") for name in names]
    paths += [drop(desk, "Thumbs.db", "x"), drop(desk, "deals/new.csv", GOOD, age=0), drop(desk, "deals/empty.csv", "")]
    assert (inbox.has_work(desk.workspace.inbox), take(desk), desk.rows("alerts")) == (False, [], [])
    assert all(path.exists() for path in paths)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux says that a file is open for writing")
def test_a_stalled_copy_is_not_taken(desk):
    with drop(desk, "deals/a.csv", GOOD).open("ab"):
        assert take(desk) == []
    assert take(desk) == ["a.csv"]


def test_a_file_that_cannot_be_opened_stops_no_other(desk, monkeypatch):
    read = Folder.read

    def refusing(folder, name):
        if name == "deals/locked.csv":
            raise BalizaError("cannot use locked.csv: Permission denied")
        return read(folder, name)

    monkeypatch.setattr(Folder, "read", refusing)
    drop(desk, "deals/locked.csv", GOOD, age=90)
    drop(desk, "deals/open.csv", [deal("B", 2480)])
    assert take(desk) == ["open.csv"]
    assert [row["title"] for row in desk.rows("alerts")] == ["deals: locked.csv was not taken"]
