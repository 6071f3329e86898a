"""A person with no shell drops a file, and reads what became of it."""

import os
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from baliza import clock
from baliza.errors import BalizaError
from baliza.ingest import inbox
from baliza.ingest.loading import admit_waiting
from baliza.kinds import KINDS
from baliza.records.submissions import Deal
from baliza.store import facts
from baliza.store.archive import Archive
from baliza.store.folders import Folder
from tests.support.desk import as_bytes, deal, pld

NOW = datetime(2024, 3, 26, 15, tzinfo=UTC)
GOOD = [deal("A", 2480)]
LONGER = [*GOOD, deal("B", 2490)]


@pytest.fixture(autouse=True)
def arrivals(monkeypatch):
    """Stops the clock. Every file arrived 20 seconds ago, unless a test gives its name another number of seconds."""
    seconds_ago = {}
    real_stamp = Folder.stamp

    # No call can set the time at which a file arrived on a disk.
    def stamp(folder, name):
        return real_stamp(folder, name)._replace(arrived=NOW - timedelta(seconds=seconds_ago.get(name, 20)))

    monkeypatch.setattr(clock, "now", lambda: NOW)
    monkeypatch.setattr(Folder, "stamp", stamp)
    return seconds_ago


def drop(desk, name, content, age=60):
    """Writes a file that was last modified `age` seconds ago."""
    path = desk.home / "inbox" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(content))
    modified = NOW.timestamp() - age
    os.utime(path, (modified, modified))
    return path


def take(desk):
    workspace = desk.workspace
    inbox.sweep(workspace)
    return [each.file.name for each in admit_waiting(workspace, KINDS)]


def left(desk, name):
    return (desk.home / "inbox" / name).read_text()


def test_of_files_that_came_together_the_oldest_goes_first(desk):
    drop(desk, "deals/z.csv", GOOD, age=90)
    drop(desk, "deals/a.csv", [deal("A", 2490)], age=30)
    assert take(desk) == ["z.csv", "a.csv"]
    assert facts.by_key(desk.workspace.database, Deal, "A").price == 2490


def test_a_late_copy_that_keeps_an_old_time_goes_last(desk, arrivals):
    drop(desk, "deals/z.csv", GOOD, age=30)
    drop(desk, "deals/a.csv", [deal("B", 2490)], age=9000)
    arrivals["deals/a.csv"] = 10
    assert take(desk) == ["z.csv", "a.csv"]


def test_each_file_gets_a_copy_and_an_answer(desk):
    drop(desk, "deals/bad.csv", [deal("B", "n/d")])
    drop(desk, "deals/good.csv", GOOD)
    drop(desk, "stray.csv", GOOD)
    drop(desk, "dealz/lost.csv", GOOD)
    take(desk)
    assert (desk.home / "inbox/deals/done/good.csv").read_bytes() == as_bytes(GOOD)
    assert "1 record new" in left(desk, "deals/done/good.csv.receipt.txt")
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
    names = ("Thumbs.db", ".DS_Store", "~$a.xlsx", "desktop.ini", "a.csv.crdownload", "a.csv.part", "a.tmp")
    paths = [drop(desk, f"deals/{name}", "x") for name in names]
    paths += [drop(desk, "Thumbs.db", "x"), drop(desk, "deals/new.csv", GOOD, age=0), drop(desk, "deals/empty.csv", "")]
    assert (inbox.has_work(desk.workspace.inbox), take(desk), desk.rows("alerts")) == (False, [], [])
    assert all(path.exists() for path in paths)


def test_a_run_takes_the_settled_files_and_archives_them_first(desk):
    content = pld(["2024-03-24", "2024-03-25"])
    drop(desk, "pld/ready.csv", content, age=5)
    drop(desk, "pld/copying.csv", content, age=4)
    desk.run("gas-power", "2024-03-25")
    assert desk.prices("power.pld.south", "2024-03-25")
    assert desk.workspace.inbox.files("pld") == ["copying.csv"]
    assert desk.workspace.archive.content(desk.workspace.archive.file(1)) == content.encode()


def test_a_slow_writers_file_is_taken_whole_once_it_is_renamed(desk):
    partial = drop(desk, "deals/a.csv.part", GOOD, age=600)
    assert take(desk) == []
    drop(desk, "deals/a.csv.part", LONGER).rename(partial.with_name("a.csv"))
    assert take(desk) == ["a.csv"]
    assert left(desk, "deals/done/a.csv").count("hydrous") == 2


def test_a_copy_that_keeps_an_old_time_is_left_if_it_has_grown_at_the_second_look(desk, arrivals, monkeypatch):
    drop(desk, "deals/a.csv", GOOD)
    arrivals["deals/a.csv"] = 0
    monkeypatch.setattr(inbox, "time", SimpleNamespace(sleep=lambda _: drop(desk, "deals/a.csv", LONGER)))
    assert take(desk) == []
    arrivals["deals/a.csv"] = 10
    assert take(desk) == ["a.csv"]
    assert facts.by_key(desk.workspace.database, Deal, "B").price == 2490


@pytest.mark.parametrize(
    ("owner", "method", "archived"),
    [(Folder, "read", []), (Archive, "keep", ["a.csv"])],
    ids=["while it is read", "while it is archived"],
)
def test_a_file_that_changes_as_it_is_taken_stays_for_the_next_sweep(desk, monkeypatch, owner, method, archived):
    path = drop(desk, "deals/a.csv", GOOD)
    real = getattr(owner, method)

    def then_changed(*arguments, **options):
        result = real(*arguments, **options)
        drop(desk, "deals/a.csv", LONGER)
        return result

    with monkeypatch.context() as patch:
        patch.setattr(owner, method, then_changed)
        assert [file.name for file in inbox.sweep(desk.workspace)] == archived
    assert path.read_bytes() == as_bytes(LONGER)
    take(desk)
    assert not path.exists()
    assert facts.by_key(desk.workspace.database, Deal, "B").price == 2490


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
