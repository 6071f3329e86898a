"""The store's tests. Each runs on SQLite and on PostgreSQL."""

import os
from datetime import date
from decimal import Decimal
from unittest import mock

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

import baliza
from baliza import clock
from baliza.store.database import StoreError
from baliza.store.prices import Selection, latest, series_names
from baliza.store.tables import metadata
from tests.support.desk import quotes
from tests.support.market import simulated

DAY = "2024-03-25"


@pytest.fixture
def restated(on_each_database):
    desk = on_each_database()
    desk.load("quotes", quotes(DAY, {"crude.mars": "70.123456789012"}))
    desk.run("latin", DAY)
    desk.before = clock.now()
    desk.load("quotes", quotes(DAY, {"crude.mars": 71}))
    return desk


def test_reads_as_of_any_moment_keep_every_digit(restated):
    assert restated.prices("crude.m*", DAY) == {"value USD/bbl": "71.00"}
    assert restated.prices("crude.mars", DAY, "--as-of", restated.before.isoformat()) == {
        "value USD/bbl": "70.123456789012"
    }
    assert restated.prices("crude.mars", DAY, "--as-of", "2024-03-25") == {}
    with mock.patch.dict(os.environ, restated.environ):
        frame, names = baliza.prices("crude.*", DAY, DAY, as_of=restated.before), baliza.series("crude.mars")
    assert frame[["date", "series", "value", "status"]].to_numpy().tolist() == [
        [date(2024, 3, 25), "crude.mars", Decimal("70.123456789012"), "new"]
    ]
    assert names["unit"].tolist() == ["USD/bbl"]


@pytest.mark.parametrize("statement", ["UPDATE price SET status = 'x'", "DELETE FROM fact"])
def test_the_database_itself_refuses_to_change_a_row(restated, statement):
    with pytest.raises(StoreError, match="only appends"), restated.workspace.database.writing() as connection:
        connection.execute(text(statement))


def test_the_migrations_give_the_declared_tables_and_a_newer_store_is_refused(on_each_database):
    desk = on_each_database()
    with desk.workspace.database.writing() as connection:
        assert (
            compare_metadata(
                MigrationContext.configure(connection, opts={"version_table": "baliza_version", "compare_type": False}),
                metadata,
            )
            == []
        )
        connection.execute(text("UPDATE baliza_version SET version_num = '9999'"))
    assert "a newer Baliza" in desk.refuses("prices")


def test_verify_finds_a_changed_price_and_a_changed_raw_file(restated):
    database = restated.workspace.database
    with database.writing() as connection:
        connection.execute(
            text("DROP TRIGGER price_no_update" if database.is_sqlite else "DROP TRIGGER only_appends ON price")
        )
        connection.execute(text("UPDATE price SET value = '99.00' WHERE status = 'restated'"))
    (restated.home / "archive" / restated.workspace.archive.file(1).path).write_text("changed")
    said = restated.refuses("verify")
    assert "the store has 99.00 restated republished, and the replay gives 71.00" in said
    assert "no longer matches its hash" in said


def test_a_backup_restores_whole_and_the_desk_carries_on(restated, on_each_database, tmp_path):
    restated.override("closures: {us: [2024-03-27]}")
    restated("backup", tmp_path / "copy")
    fresh = on_each_database()
    fresh("restore", tmp_path / "copy")
    moment = ("--as-of", restated.before.isoformat())
    assert (fresh.rows("prices"), fresh.rows("prices", *moment)) == (
        restated.rows("prices"),
        restated.rows("prices", *moment),
    )
    assert fresh("verify") == restated("verify")
    assert fresh("calendar", "us-daily", "--from", "2024-03-27", "--to", "2024-03-27") == ""
    fresh.load("quotes", quotes(DAY, {"crude.mars": 72}))
    assert fresh.prices("crude.mars", DAY) == {"value USD/bbl": "72.00"}
    assert "is not empty" in fresh.refuses("restore", tmp_path / "copy")


@pytest.mark.slow
def test_both_databases_give_the_same_digits_for_every_series(new_desk, postgres):
    lite, full = (simulated(new_desk(**settings)) for settings in ({}, {"BALIZA_DB_URL": postgres.new_database()}))
    for desk in (lite, full):
        desk("run", "--from", "2024-03-11", "--to", "2024-03-28", "--offline")
    assert lite("prices", "--format", "csv") == full("prices", "--format", "csv")
    assert len({row["series"] for row in full.rows("prices")}) > 500
    for database in (desk.workspace.database for desk in (lite, full)):
        one_by_one = [row for name in series_names(database) for row in latest(database, Selection(name))]
        assert repr(sorted(one_by_one)) == repr(list(latest(database, Selection())))
    feeds = [
        sorted(line for path in (desk.home / "output").glob("*/feed/*") for line in path.read_text().splitlines())
        for desk in (lite, full)
    ]
    assert feeds[0] == feeds[1]
    assert "replay exactly" in full("verify")
