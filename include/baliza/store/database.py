"""Connects to the store, lets one writer in at a time, and inserts rows in bulk."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date, datetime, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Executable, Table, create_engine, event, func, inspect, make_url, select, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from baliza import clock
from baliza.errors import BalizaError
from baliza.messages import message
from baliza.store import tables

_LOCK = 0x62616C697A61
_WAIT_SECONDS = 600
_CONNECT_SECONDS = 20
_SQLITE_CELLS_AT_ONCE = 999  # the most that every SQLite takes in one statement
SQLITE_CACHE = "cache_size = -16384"  # 16 MB for each connection


class StoreError(BalizaError):
    """The database failed. The step's transaction is rolled back whole."""


class Database:
    is_for_viewers = False  # its reads of prices leave out those flagged `confidential`

    def __init__(self, url: str, simulated: bool = False) -> None:
        try:
            address = make_url(url)
        except ArgumentError as error:
            reason = message(
                "db-url-malformed", "BALIZA_DB_URL is not a database URL, such as postgresql://user@host/baliza"
            )
            raise BalizaError(reason) from error
        self.is_sqlite = address.get_backend_name() == "sqlite"
        self.simulated = simulated
        self.label = address.difference_update_query(["password"]).render_as_string(hide_password=True)
        if self.is_sqlite:
            self.engine = create_engine(address, connect_args={"timeout": _WAIT_SECONDS, "isolation_level": None})
            event.listen(self.engine, "connect", _tune_sqlite)
        elif address.get_backend_name() in ("postgresql", "postgres"):
            try:
                self.engine = create_engine(_for_postgres(address), pool_pre_ping=True)
            except ImportError as error:
                reason = message(
                    "postgres-extra-missing", "PostgreSQL needs Baliza's `production` extra; see docs/deployment.md"
                )
                raise BalizaError(reason) from error
        else:
            raise BalizaError(
                message(
                    "db-url-unsupported",
                    "BALIZA_DB_URL must name SQLite or PostgreSQL, not {name}",
                    name=address.get_backend_name(),
                )
            )
        self._migrate()

    def for_viewers(self) -> "Database":
        """Returns the same store, as those who are not editors may read it."""
        view = copy(self)
        view.is_for_viewers = True
        return view

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            reason = message(
                "store-failed",
                "the store at {store} failed, and this step wrote nothing: {cause}",
                store=self.label,
                cause=cause,
            )
            raise StoreError(reason) from error

    def rows(self, statement: Executable, parameters: dict[str, Any] | None = None) -> Sequence[Any]:
        with self._connected() as connection:
            return connection.execute(statement, parameters).all()

    def stream(self, statement: Executable) -> Iterator[Any]:
        with self._connected() as connection:
            yield from connection.execute(statement, execution_options={"yield_per": 10_000})

    def scalar(self, statement: Executable, parameters: dict[str, Any] | None = None) -> Any:
        with self._connected() as connection:
            return connection.scalar(statement, parameters)

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Opens a transaction. Writers take turns, so writes commit in the order of their ids."""
        with self._connected() as connection:
            connection.exec_driver_sql(
                "BEGIN IMMEDIATE" if self.is_sqlite else f"SELECT pg_advisory_xact_lock({_LOCK})"
            )
            yield connection
            connection.commit()

    def latest_write(self, as_of: datetime | None = None) -> int:
        write = tables.write
        if as_of is None:
            return self.scalar(select(func.max(write.c.id))) or 0
        return (
            self.scalar(select(write.c.id).where(write.c.known_at <= as_of).order_by(write.c.known_at.desc()).limit(1))
            or 0
        )

    def add_write(
        self,
        connection: Connection,
        kind: str,
        days: Iterable[date],
        *,
        author: str = "",
        reason: str = "",
        file_id: int | None = None,
    ) -> int:
        changed = set(days)
        # Workers' clocks may differ; an as-of read needs times in the order of the ids.
        last = connection.scalar(select(func.max(tables.write.c.known_at)))
        return insert_row(
            connection,
            tables.write,
            known_at=max(clock.now(), last + timedelta(microseconds=1)) if last else clock.now(),
            kind=kind,
            author=author,
            reason=reason,
            file_id=file_id,
            first_day=min(changed, default=None),
            last_day=max(changed, default=None),
            simulated=self.simulated,
        )

    def _migrate(self) -> None:
        with self._connected() as connection:
            known = inspect(connection).has_table("baliza_version")
            if known and connection.scalar(text("SELECT version_num FROM baliza_version")) == tables.REVISION:
                return
        from alembic import command
        from alembic.config import Config
        from alembic.util import CommandError

        config = Config()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        with self.writing() as connection:
            config.attributes["connection"] = connection
            try:
                command.upgrade(config, "head")
            except CommandError as error:
                reason = message(
                    "store-is-newer",
                    "the store at {store} was written by a newer Baliza: {cause}",
                    store=self.label,
                    cause=str(error),
                )
                raise StoreError(reason) from error


class OneTransaction(Database):
    """A database inside an open write. Every read sees that write, and each inner write is a savepoint of it."""

    def __init__(self, database: Database, connection: Connection) -> None:
        self.is_sqlite = database.is_sqlite
        self.simulated = database.simulated
        self.label = database.label
        self.engine = database.engine
        self._connection = connection

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        yield self._connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._connection.begin_nested():
            yield self._connection


def _for_postgres(address: URL) -> URL:
    """Adds Baliza's options to the user's own, such as a search_path."""
    own_options = address.normalized_query.get("options") or [os.environ.get("PGOPTIONS", "")]
    added = {"options": " ".join([*own_options, "-c DateStyle=ISO"]).strip()}
    if "connect_timeout" not in address.query:
        added["connect_timeout"] = str(_CONNECT_SECONDS)
    return address.set(drivername="postgresql+psycopg").update_query_dict(added)


def _tune_sqlite(connection: Any, _: Any) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", SQLITE_CACHE):  # not shown
        connection.execute(f"PRAGMA {pragma}")


def insert_row(connection: Connection, table: Table, **values: Any) -> int:
    return connection.execute(table.insert().values(values).returning(table.c.id)).scalar_one()


def insert_many(connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Inserts rows by the driver's fastest route. Dates and decimals must already be text."""
    names = ", ".join(f'"{name}"' for name in columns)
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        one_row = f"({', '.join('?' * len(columns))})"
        remaining = iter(rows)
        while lot := list(islice(remaining, _SQLITE_CELLS_AT_ONCE // len(columns))):
            # OR FAIL spares each statement a journal of its own. A failure rolls the whole transaction back anyway.
            statement = f"INSERT OR FAIL INTO {table.name} ({names}) VALUES {', '.join([one_row] * len(lot))}"
            cursor.execute(statement, list(chain.from_iterable(lot)))
    else:
        with cursor.copy(f"COPY {table.name} ({names}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    cursor.close()
