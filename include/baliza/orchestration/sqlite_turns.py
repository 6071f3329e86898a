"""Lets a backfill start while the scheduler is busy, when Airflow's database is SQLite.

Airflow makes each run of a backfill in a savepoint that reads and then writes. SQLite fails such a write at once if
another process wrote in between. Airflow then deletes the runs it had made, and a scheduler that has seen them stops.
Taking the write lock first makes the backfill wait its turn, and appear whole.
"""

from airflow import settings
from sqlalchemy import Connection, event


def _lock_first(connection: Connection, _: str | None) -> None:
    driver = connection.connection.dbapi_connection
    if driver and not driver.in_transaction:
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def lock_before_savepoints() -> None:
    engine = getattr(settings, "engine", None)  # Airflow removes the engine in tasks and DAG files
    if engine and engine.driver == "pysqlite":
        event.listen(engine, "savepoint", _lock_first)
