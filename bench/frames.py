"""Ten years of one series into a DataFrame, against a bare select and against tshistory.

The store is filled directly, a day at a time, so that a series' rows lie apart as they do in a real one.
"""

import json
import os
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from sqlalchemy import text

import baliza
from baliza import clock
from baliza.calendars.days import Calendar, days_between
from baliza.store import tables
from baliza.store.database import SQLITE_CACHE, Database, insert_many, insert_row
from baliza.store.prices import COLUMNS
from bench.history import Stores
from bench.measure import Result, UnavailableError
from bench.postgres import Postgres, running_postgres

SERIES = "bench.series-0"
_SERIES_COUNT = 100
_RESTATED_EVERY = 100  # days
_ROUNDS = 30
_READS_A_ROUND = 10
_TSHISTORY = ("tshistory==0.20.*", "psycopg2-binary")
_BARE_SELECT = (
    "SELECT day, series, period, field, unit, value, status, method, flags"
    " FROM price JOIN line ON line.id = line_id WHERE series = ?"
)


def _fill(database: Database) -> datetime:
    """Stores made-up prices and two rounds of restatements. Returns a moment between the two rounds."""
    days = list(filter(Calendar("brazil").is_open, days_between(date(2016, 1, 1), date(2025, 12, 31))))
    numbers = random.Random(1)
    columns = ("entry_id", "line_id", "day", "value", "report", "status", "method", "flags")
    with database.writing() as connection:
        line_ids = [
            insert_row(connection, tables.line, series=f"bench.series-{number}", period="", field="value", unit="BRL/l")
            for number in range(_SERIES_COUNT)
        ]

    def publish(dates: list[date], status: str) -> None:
        with database.writing() as connection:
            write_id = database.add_write(connection, "benchmark", dates)
            rows = (
                (write_id, line_id, str(day), f"{numbers.uniform(1, 4):.4f}", "bench", status, "formula", "simulated")
                for day in dates
                for line_id in line_ids
            )
            insert_many(connection, tables.price, columns, rows)

    publish(days, "new")
    publish(days[::_RESTATED_EVERY], "restated")
    moment = clock.now()
    publish(days[1::_RESTATED_EVERY], "restated")
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        # As PostgreSQL's autovacuum does, within minutes of so many rows.
        connection.execute(text("ANALYZE" if database.is_sqlite else "VACUUM ANALYZE"))
    database.engine.dispose()
    return moment


def _cpu_seconds(work: Callable[[], object]) -> float:
    """The mean CPU time of one call, over a round."""
    started = time.process_time()
    for _ in range(_READS_A_ROUND):
        work()
    return (time.process_time() - started) / _READS_A_ROUND


def against_bare_select(stores: Stores) -> Iterator[Result]:
    home = Path(tempfile.mkdtemp(dir=stores.folder))
    _fill(Database(f"sqlite:///{home}/baliza.db", simulated=True))
    with (
        closing(sqlite3.connect(home / "baliza.db")) as connection,
        mock.patch.dict(os.environ, BALIZA_HOME=str(home), BALIZA_DB_URL=""),
    ):
        connection.execute(f"PRAGMA {SQLITE_CACHE}")

        def bare() -> pd.DataFrame:
            return pd.DataFrame(connection.execute(_BARE_SELECT, [SERIES]).fetchall(), columns=list(COLUMNS))

        rows = len(baliza.prices(SERIES))
        own_times = []
        bare_times = []
        for _ in range(_ROUNDS):
            own_times.append(_cpu_seconds(lambda: baliza.prices(SERIES)))
            bare_times.append(_cpu_seconds(bare))
    own = statistics.median(own_times)
    floor = statistics.median(bare_times)
    detail = f"{1000 * own:.1f} and {1000 * floor:.1f} ms of CPU; {rows:,} rows"
    work = "Ten years of one series through `baliza.prices`, against a bare select"
    yield Result(work, own / floor, "times", at_most=1.5, detail=detail)


def _tshistory_python(folder: Path) -> Path:
    """Installs tshistory in an environment of its own, as it needs older releases of pandas and SQLAlchemy."""
    environment = folder / "tshistory"
    python = environment / "bin" / "python"
    uv = [sys.executable, "-m", "uv", "--quiet"]
    if not python.exists():
        subprocess.run([*uv, "venv", "--python", sys.executable, environment], check=True)
    if subprocess.run([*uv, "pip", "install", "--python", python, *_TSHISTORY]).returncode:
        raise UnavailableError("it needs tshistory, which could not be installed from PyPI")
    return python


@contextmanager
def _tshistory(python: Path, url: str, moment: datetime) -> Iterator[Callable[[], float]]:
    """Gives tshistory the same values, and yields a function that times a round of its reads."""
    script = Path(__file__).with_name("tshistory_reads.py")
    command: list[str | Path] = [python, "-I", script, url, str(_READS_A_ROUND)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def ask(message: object = "") -> float:
            assert process.stdin
            assert process.stdout
            print(json.dumps(message), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        versions = [baliza.prices(SERIES, as_of=as_of) for as_of in (moment, None)]
        ask([dict(zip(map(str, frame["date"]), map(float, frame["value"]), strict=True)) for frame in versions])
        yield ask


def _in_turns(server: Postgres, rounds: dict[str, Callable[[], float]]) -> list[float]:
    """By database, the CPU time of one read in client and server together. Turns spread the machine's load evenly."""
    for one_round in rounds.values():
        one_round()
    spent = {url: -server.cpu_seconds(url) for url in rounds}
    for _ in range(_ROUNDS):
        for url, one_round in rounds.items():
            spent[url] += one_round() * _READS_A_ROUND
    return [(spent[url] + server.cpu_seconds(url)) / (_ROUNDS * _READS_A_ROUND) for url in rounds]


def _floor_frame(connection: Any) -> pd.DataFrame:
    """Does the least that any read of these rows must, ignoring versions, times and flags."""
    query = "SELECT string_agg(day::text, ' '), string_agg(value::text, ' ') FROM price WHERE line_id = 1"
    ((days, values),) = connection.execute(query).fetchall()
    exact = np.fromiter(map(Decimal, values.split()), dtype=object)
    return pd.DataFrame({SERIES: exact}, index=pd.DatetimeIndex(np.array(days.split(), dtype="datetime64[s]")))


def against_tshistory(stores: Stores) -> Iterator[Result]:
    with running_postgres() as server:
        import psycopg

        python = _tshistory_python(stores.folder)
        url = server.new_database("baliza")
        their_url = server.new_database("tshistory")
        moment = _fill(Database(url, simulated=True))
        with (
            mock.patch.dict(os.environ, BALIZA_HOME=tempfile.mkdtemp(dir=stores.folder), BALIZA_DB_URL=url),
            _tshistory(python, their_url, moment) as their_round,
        ):
            read = partial(baliza.prices, SERIES, as_of=moment, wide=True)
            own, theirs = _in_turns(server, {url: partial(_cpu_seconds, read), their_url: their_round})
            with psycopg.connect(url, autocommit=True) as connection:
                bare = partial(_cpu_seconds, partial(_floor_frame, connection))
                floor, beside_floor = _in_turns(server, {url: bare, their_url: their_round})
    work = "Ten years of one series as of a time on PostgreSQL, against tshistory 0.20"
    detail = f"{1000 * own:.1f} and {1000 * theirs:.1f} ms of CPU, with the server's"
    yield Result(work, own / theirs, "times", at_most=2, detail=detail)
    yield Result("Its floor: dates and Decimals straight from the driver", floor / beside_floor, "times")
