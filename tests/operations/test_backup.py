import os
import shutil
import subprocess
import sys
from urllib.parse import quote

import pytest
from sqlalchemy import func, inspect, select, text

from baliza.store.database import Database
from baliza.store.tables import metadata
from tests.support.desk import Desk, quotes

DAY = "2024-03-25"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def row_counts(desk):
    database = desk.workspace.database
    return {table.name: database.scalar(select(func.count()).select_from(table)) for table in metadata.sorted_tables}


@pytest.fixture(scope="module")
def working(new_desk):
    desk = new_desk()
    desk.override("closures: {us: [2024-03-27]}")
    desk.load("quotes", quotes(DAY, {"crude.mars": 70}), name="mars.csv")
    desk.load("quotes", quotes(DAY, {"crude.ans": 80}), name="ans.csv")
    desk.refuses("load", "quotes", desk.file("nonsense"))
    desk.run("latin", DAY)
    desk("backup", desk.home / "taken")
    return desk


@pytest.fixture
def taken(working, tmp_path):
    return shutil.copytree(working.home / "taken", tmp_path / "backup")


def test_every_table_is_restored_and_the_backup_is_only_read(working, taken, desk):
    before = contents(taken)
    desk("restore", taken)
    assert contents(taken) == before
    assert row_counts(desk) == row_counts(working)
    assert set(inspect(desk.workspace.database.engine).get_table_names()) == {*metadata.tables, "baliza_version"}


def test_a_restore_replaces_the_lost_stores_files_and_keeps_a_copy(working, taken, desk):
    desk.load("quotes", quotes(DAY, {"crude.mars": "77.77"}) + quotes("2024-03-26", {"crude.mars": "77.77"}))
    desk.run("latin", DAY, "2024-03-26")
    desk.run("latin", DAY)
    output = desk.home / "output"
    (output / "notes.txt").write_text("the desk's own")
    lost = contents(output)
    for path in desk.home.glob("baliza.db*"):
        path.unlink()
    shutil.copy(taken / "baliza.db", desk.home)
    shutil.copytree(taken / "archive", desk.home / "archive", dirs_exist_ok=True)
    assert "feed files that this store did not write" in desk.refuses("verify")
    for path in desk.home.glob("baliza.db*"):
        path.unlink()
    assert "output-before-restore" in desk("restore", taken)
    assert "exactly" in desk("verify")

    def csv_files(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.csv")}

    assert csv_files(output) == csv_files(working.home / "output")
    assert [path.name for path in output.glob("latin/2024-*")] == [DAY]
    assert (output / "notes.txt").exists()
    (kept,) = desk.home.glob("archive/output-before-restore/*")
    assert all(
        (kept / path.relative_to(output)).read_bytes() == lost[path] for path in lost if path.name != "notes.txt"
    )


def cut_short(path):
    path.write_bytes(path.read_bytes()[:20_000])


def emptied(path):
    path.unlink()
    Database(f"sqlite:///{path}").engine.dispose()


DAMAGE = {
    "lost": lambda path: path.unlink(),
    "no bytes": lambda path: path.write_bytes(b""),
    "no database": lambda path: path.write_bytes(b"<html>" * 2000),
    "cut short": cut_short,
    "emptied": emptied,
}


@pytest.mark.parametrize("has_hashes", [True, False])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_backup_whose_store_is_damaged_is_refused_untouched(taken, desk, damage, has_hashes):
    DAMAGE[damage](taken / "baliza.db")
    if not has_hashes:
        (taken / "BACKUP-COMPLETE").write_text("")
    before = contents(taken)
    assert f"the backup {taken}" in desk.refuses("restore", taken)
    assert contents(taken) == before
    assert set(row_counts(desk).values()) == {0}


def test_one_changed_digit_in_a_backup_is_noticed(taken, desk):
    store = taken / "baliza.db"
    store.write_bytes(store.read_bytes().replace(b"70.00", b"71.00"))
    assert "baliza.db has changed since it was taken" in desk.refuses("restore", taken)


def test_a_backup_is_not_restored_into_itself_nor_taken_of_no_store(taken, tmp_path):
    assert "inside the backup" in Desk(taken).refuses("restore", taken)
    assert "there is no store" in Desk(tmp_path / "mistyped").refuses("backup", tmp_path / "copy")


def test_one_damaged_raw_file_is_named_and_stops_neither_backup_nor_restore(taken, new_desk, tmp_path):
    desk, fresh = new_desk(), new_desk()
    desk("restore", taken)
    (desk.home / "archive" / desk.workspace.archive.file(1).path).write_bytes(b"rot")
    for ran in (desk.attempt("backup", tmp_path / "second"), fresh.attempt("restore", tmp_path / "second")):
        assert ran.code == 0
        assert "mars.csv is damaged or missing" in ran.err
        assert "2 raw files" in ran.out
    assert "mars.csv" in desk.rows("alerts")[0]["body"]
    assert fresh.rows("prices") == desk.rows("prices")


@pytest.mark.slow
def test_a_backup_made_by_the_first_release_restores(on_each_database, first_release, tmp_path):
    old = Desk(tmp_path / "old")
    environ = os.environ | old.environ | {"PYTHONPATH": str(first_release / "include")}
    commands = [
        ["load", "quotes", str(old.file(quotes(DAY, {"crude.mars": 70})))],
        ["run", "latin", "--from", DAY, "--offline"],
        ["backup", str(tmp_path / "backup")],
    ]
    script = f"from baliza.cli import baliza\nfor words in {commands}:\n try: baliza(words)\n except SystemExit: pass"
    subprocess.run([sys.executable, "-c", script], env=environ, check=True, capture_output=True)
    assert (tmp_path / "backup/BACKUP-COMPLETE").read_text() == ""
    before = contents(tmp_path / "backup")
    desk = on_each_database()
    desk("restore", tmp_path / "backup")
    assert contents(tmp_path / "backup") == before
    assert desk.prices("crude.mars", DAY) == {"value USD/bbl": "70.00"}
    desk("verify")


@pytest.mark.slow
def test_a_postgresql_url_keeps_its_search_path(new_desk, postgres, taken):
    url = postgres.new_database()
    plain = Database(url)
    with plain.writing() as connection:
        connection.execute(text("CREATE SCHEMA desk"))
    joiner = "&" if "?" in url else "?"
    desk = new_desk(BALIZA_DB_URL=f"{url}{joiner}options={quote('-c search_path=desk')}")
    desk("restore", taken)
    assert desk.prices("crude.mars", DAY) == {"value USD/bbl": "70.00"}
    assert plain.scalar(text("SELECT count(*) FROM desk.price")) > plain.scalar(text("SELECT count(*) FROM price")) == 0


def test_a_backup_whose_catalog_is_half_edited_is_still_restored(working, taken, desk, tmp_path):
    edited = shutil.copytree(taken, tmp_path / "edited")
    (edited / "catalog").mkdir(exist_ok=True)
    (edited / "catalog/half.yaml").write_text("markets: {")
    desk("restore", edited)
    assert desk.workspace.database.latest_write() == working.workspace.database.latest_write()
