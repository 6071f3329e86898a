import sqlite3

import pytest
from sqlalchemy import create_engine

from baliza.orchestration.sqlite_turns import lock_before_savepoints


def test_no_other_writer_comes_between_a_savepoints_read_and_its_write(tmp_path):
    other = sqlite3.connect(tmp_path / "airflow.db", timeout=0, isolation_level=None)
    other.executescript("PRAGMA journal_mode=WAL; CREATE TABLE run (day)")
    lock_before_savepoints()
    with create_engine(f"sqlite:///{tmp_path / 'airflow.db'}").begin() as connection:
        with connection.begin_nested():
            connection.exec_driver_sql("SELECT * FROM run").all()
            with pytest.raises(sqlite3.OperationalError, match="locked"):
                other.execute("INSERT INTO run VALUES (0)")
            connection.exec_driver_sql("INSERT INTO run VALUES (1)")
        assert other.execute("SELECT * FROM run").fetchall() == [], "a half-made backfill is visible"
    assert other.execute("SELECT * FROM run").fetchall() == [(1,)]
