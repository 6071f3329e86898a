import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import create_engine


@pytest.fixture
def airflows_engine():
    """The engine of the tests' own Airflow home, where no Airflow runs."""
    from airflow import settings

    from baliza.orchestration.sqlite_turns import lock_before_savepoints

    lock_before_savepoints()
    return settings.engine


def other_writer(engine):
    other = sqlite3.connect(engine.url.database, timeout=0, isolation_level=None)
    other.executescript("PRAGMA journal_mode=WAL; CREATE TABLE run (day)")
    return closing(other)


def test_no_other_writer_comes_between_a_savepoints_read_and_its_write(airflows_engine):
    with other_writer(airflows_engine) as other:
        with airflows_engine.begin() as connection:
            with connection.begin_nested():
                connection.exec_driver_sql("SELECT * FROM run").all()
                with pytest.raises(sqlite3.OperationalError, match="locked"):
                    other.execute("INSERT INTO run VALUES (0)")
                connection.exec_driver_sql("INSERT INTO run VALUES (1)")
            assert other.execute("SELECT * FROM run").fetchall() == [], "a half-made backfill is visible"
        assert other.execute("SELECT * FROM run").fetchall() == [(1,)]


def test_a_savepoint_of_another_engine_takes_no_lock(airflows_engine, tmp_path):
    engine = create_engine(f"sqlite:///{tmp_path / 'other.db'}")
    with other_writer(engine) as other, engine.begin() as connection, connection.begin_nested():
        assert other.execute("INSERT INTO run VALUES (0)").rowcount == 1
