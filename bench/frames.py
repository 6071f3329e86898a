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
import psutil
import psycopg
from sqlalchemy import text

import baliza
from baliza import clock
from baliza.calendars.days import Calendar, days_between
from baliza.store import tables
from baliza.store.database import SQLITE_CACHE, Database, insert_many, insert_row
from baliza.store.prices import COLUMNS
from bench.measure import print_result
from tests.support.servers import Postgres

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
    """Made-up prices, then restatements of a few, then more of them. Returns a moment before those last."""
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
    """Of one read, in this process."""
    started = time.process_time()
    for _ in range(_READS_A_ROUND):
        work()
    return (time.process_time() - started) / _READS_A_ROUND


def against_bare_select(folder: Path) -> None:
    home = Path(tempfile.mkdtemp(dir=folder))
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
    note = f"{1000 * own:.1f} and {1000 * floor:.1f} ms of CPU; {rows:,} rows"
    print_result("Ten years of one series, against a bare select", own / floor, "times", at_most=1.5, note=note)


def _tshistory_python(folder: Path) -> Path:
    """It needs older releases of pandas and SQLAlchemy, so it has an environment of its own."""
    environment = folder / "tshistory"
    python = environment / "bin" / "python"
    uv = [sys.executable, "-m", "uv", "--quiet"]
    if not python.exists():
        subprocess.run([*uv, "venv", "--python", sys.executable, environment], check=True)
    subprocess.run([*uv, "pip", "install", "--python", python, *_TSHISTORY], check=True)
    return python


@contextmanager
def _tshistory(python: Path, url: str, moment: datetime) -> Iterator[Callable[[], float]]:
    """Gives it the same values, and yields a function that times a round of its reads."""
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


def _server_seconds(server: Postgres, url: str) -> float:
    """The CPU time so far of the server's processes for one database, whose name is in their title."""
    leader = psutil.Process(int((server.folder / "data" / "postmaster.pid").read_text().split()[0]))
    name = url.rpartition("/")[2]
    times = [each.cpu_times() for each in leader.children() if name in " ".join(each.cmdline()).split()]
    if not times:
        raise RuntimeError(f"no server process is connected to {name}")
    return sum(each.user + each.system for each in times)


def _in_turns(server: Postgres, rounds: dict[str, Callable[[], float]]) -> list[float]:
    """By database, the CPU time of one read in client and server together. Turns spread the machine's load evenly."""
    for one_round in rounds.values():
        one_round()
    spent = {url: -_server_seconds(server, url) for url in rounds}
    for _ in range(_ROUNDS):
        for url, one_round in rounds.items():
            spent[url] += one_round() * _READS_A_ROUND
    return [(spent[url] + _server_seconds(server, url)) / (_ROUNDS * _READS_A_ROUND) for url in rounds]


def _floor_frame(connection: psycopg.Connection[Any]) -> pd.DataFrame:
    """The least that any read of these rows must do. It minds no version, moment or flag."""
    query = "SELECT string_agg(day::text, ' '), string_agg(value::text, ' ') FROM price WHERE line_id = 1"
    ((days, values),) = connection.execute(query).fetchall()
    exact = np.fromiter(map(Decimal, values.split()), dtype=object)
    return pd.DataFrame({SERIES: exact}, index=pd.DatetimeIndex(np.array(days.split(), dtype="datetime64[s]")))


def against_tshistory(folder: Path) -> None:
    python = _tshistory_python(folder)
    server = Postgres()
    try:
        url = server.new_database()
        their_url = server.new_database()
        moment = _fill(Database(url, simulated=True))
        with (
            mock.patch.dict(os.environ, BALIZA_HOME=tempfile.mkdtemp(dir=folder), BALIZA_DB_URL=url),
            _tshistory(python, their_url, moment) as their_round,
        ):
            read = partial(baliza.prices, SERIES, as_of=moment, wide=True)
            own, theirs = _in_turns(server, {url: partial(_cpu_seconds, read), their_url: their_round})
            with psycopg.connect(url, autocommit=True) as connection:
                bare = partial(_cpu_seconds, partial(_floor_frame, connection))
                floor, beside_floor = _in_turns(server, {url: bare, their_url: their_round})
    finally:
        server.remove()
    note = f"{1000 * own:.1f} and {1000 * theirs:.1f} ms of CPU, with the server's"
    print_result("The same as of a time on PostgreSQL, against tshistory", own / theirs, "times", at_most=2, note=note)
    print_result("  its floor: dates and Decimals straight from the driver", floor / beside_floor, "times")
