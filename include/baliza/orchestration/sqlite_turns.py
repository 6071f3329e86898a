"""Lets a backfill start while the scheduler is busy, when Airflow's database is SQLite.

Airflow makes each run of a backfill in a savepoint that reads and then writes. SQLite fails such a write at once if
another process wrote in between. Airflow then deletes the runs it had made, and a scheduler that has seen them stops.
Taking the write lock first makes the backfill wait its turn, and appear whole.
"""

from sqlalchemy import Connection, Engine, event


def _lock_first(connection: Connection, _: str | None) -> None:
    driver = connection.connection.dbapi_connection
    if connection.dialect.driver == "pysqlite" and driver and not driver.in_transaction:
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def lock_before_savepoints() -> None:
    if not event.contains(Engine, "savepoint", _lock_first):
        event.listen(Engine, "savepoint", _lock_first)
