"""Rebuilds, scaling, single days and reads."""

import tempfile
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from sqlalchemy import Connection, Table, Text, cast, select

from baliza import clock
from baliza.calendars.days import DAY, days_between
from baliza.operations.backup import backup, restore
from baliza.quality.gate import great_expectations
from baliza.runs.compute import run_range
from baliza.runs.reports import run_reports
from baliza.store import prices, tables
from baliza.store.database import Database, insert_many
from baliza.store.runs import ASSESSMENT_COLUMNS, PRICE_COLUMNS, runs_where
from baliza.workspace import Workspace
from bench.history import LAST, Stores, copy_of, first_of, run_offline, workspace_at
from bench.measure import Result, Usage, command, median_of, timed
from bench.postgres import running_postgres


def _rows_as_text(database: Database, table: Table, columns: Sequence[str], condition: Any) -> list[tuple[Any, ...]]:
    """Reads rows with their dates and decimals as text, as `insert_many` takes them."""
    cells = [cast(table.c[name], Text) if name in ("day", "value") else table.c[name] for name in columns]
    return [tuple(row) for row in database.rows(select(*cells).where(condition).order_by(table.c.id))]


def _insert_plainly(connection: Connection, table: Table, columns: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
    """Inserts with the driver's `executemany` or COPY, so that tuning the store does not move the baseline."""
    if connection.dialect.name != "sqlite":
        insert_many(connection, table, columns, rows)
        return
    cursor = connection.connection.cursor()
    cursor.execute("PRAGMA cache_size = -131072")
    cursor.executemany(
        f"INSERT INTO {table.name} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})", rows
    )


def _bare_insert(built: Database, target: Database) -> tuple[float, int]:
    """Copies a store's prices and assessments, a transaction for each run. Returns the seconds and the price count."""
    with target.writing() as connection:
        for parent in (tables.raw_file, tables.write, tables.line):
            connection.execute(parent.insert(), [row._asdict() for row in built.rows(select(parent))])

    def insert(price_rows: list[tuple[Any, ...]], states: list[tuple[Any, ...]]) -> None:
        with target.writing() as connection:
            _insert_plainly(connection, tables.price, PRICE_COLUMNS, price_rows)
            _insert_plainly(connection, tables.assessment, ASSESSMENT_COLUMNS, states)

    seconds = 0.0
    count = 0
    for run in runs_where(built):
        its_prices = tables.price.c.id.between(run.first_price, run.first_price + run.prices - 1)
        price_rows = _rows_as_text(built, tables.price, PRICE_COLUMNS, its_prices)
        its_states = tables.assessment.c.entry_id == run.write_id
        states = _rows_as_text(built, tables.assessment, ASSESSMENT_COLUMNS, its_states)
        seconds += timed(partial(insert, price_rows, states))
        count += len(price_rows)
    return seconds, count


def rebuild(stores: Stores) -> Iterator[Result]:
    usage = stores.rebuild
    with tempfile.TemporaryDirectory(dir=stores.folder) as empty:
        bare, rows = _bare_insert(workspace_at(stores.rebuilt()).database, workspace_at(Path(empty)).database)
    work = f"{stores.years} years of four reports, with gates and files"
    detail = f"{rows:,} prices; {usage.cpu_seconds:.0f} s of CPU"
    yield Result(work, usage.seconds, "s", at_most=stores.at_full_size(90), detail=detail)
    yield Result("Its peak memory", usage.peak_gb, "GB", at_most=1)
    work = "Against a bare bulk insert of the same rows"
    yield Result(work, usage.seconds / bare, "times", at_most=stores.at_full_size(3), detail=f"{bare:.1f} s")


def rebuild_on_postgresql(stores: Stores) -> Iterator[Result]:
    with running_postgres() as server, tempfile.TemporaryDirectory(dir=stores.folder) as scratch:
        home = Path(scratch) / "home"
        url = server.new_database("rebuilt")
        workspace = workspace_at(home, BALIZA_DB_URL=url)
        backup(workspace_at(stores.long_inputs()), Path(scratch) / "backup")
        restore(workspace, Path(scratch) / "backup")
        with workspace.database.writing() as connection:
            connection.exec_driver_sql("ANALYZE")
        usage = run_offline(home, stores.first, LAST - DAY, BALIZA_DB_URL=url)
        bare, _ = _bare_insert(workspace.database, Database(server.new_database("bare")))
    work = f"{stores.years} years on PostgreSQL, against a bare COPY"
    detail = f"{usage.seconds:.0f} s and {bare:.1f} s"
    yield Result(work, usage.seconds / bare, "times", at_most=stores.at_full_size(4), detail=detail)


def scaling(stores: Stores) -> Iterator[Result]:
    """Compares CPU time, since a long range is priced on two cores and a year on one."""
    times = stores.years

    def year_with(deal_count: int) -> Usage:
        return run_offline(copy_of(stores.inputs(first_of(1), deal_count), "scratch"), first_of(1), LAST - DAY)

    year = year_with(stores.deals_a_year).cpu_seconds
    for what, usage in (("days", stores.rebuild), ("deals", year_with(times * stores.deals_a_year))):
        detail = f"{usage.cpu_seconds:.0f} s and {year:.0f} s of CPU"
        work = f"{times} times the {what} of a year"
        yield Result(work, usage.cpu_seconds / year, "times", at_most=1.1 * times, detail=detail)


def day_by_day(stores: Stores) -> Iterator[Result]:
    first = first_of(1)
    inputs = stores.inputs(first, stores.deals_a_year)
    great_expectations()

    def whole(workspace: Workspace, start: date, end: date) -> None:
        run_reports(workspace, workspace.catalog.enabled_reports, start, end)

    def without_files(workspace: Workspace, start: date, end: date) -> None:
        for name in workspace.plan.reports_in_order(workspace.catalog.enabled_reports):
            run_range(workspace, name, start, end)

    for work, run, target in (
        ("A run for each day of a year, against the year as one range", whole, 30),
        ("The same without writing files", without_files, None),
    ):
        as_range = timed(partial(run, workspace_at(copy_of(inputs, "scratch")), first, LAST))
        workspace = workspace_at(copy_of(inputs, "by-day"))
        by_day = sum(timed(partial(run, workspace, day, day)) for day in days_between(first, LAST))
        yield Result(work, by_day / as_range, "times", at_least=target, detail=f"{by_day:.0f} s and {as_range:.1f} s")


def one_day(stores: Stores) -> Iterator[Result]:
    homes = (stores.rebuilt(), stores.inputs(LAST, stores.deals_a_year // 250))
    # In turns, so that a slow minute weighs on both sides.
    turns = [[run_offline(copy_of(home, "scratch"), LAST, LAST).seconds for home in homes] for _ in range(5)]
    full, empty = map(median, zip(*turns, strict=True))
    work = f"A day on a store of {stores.years} years, against an empty one"
    yield Result(work, full / empty, "times", at_most=1.3, detail=f"{full:.1f} s and {empty:.1f} s")


def reads(stores: Stores) -> Iterator[Result]:
    home, series = stores.rebuilt(), "gas.network.brazil"
    database = workspace_at(home).database
    moment = clock.now()

    def read() -> int:
        return len(list(prices.latest(database, prices.Selection(series, seen=database.latest_write(moment)))))

    work = f"{stores.years} years of one series as of a time, in process"
    yield Result(work, 1000 * median_of(9, read), "ms", at_most=stores.at_full_size(50), detail=f"{read():,} rows")
    seconds = median(command(home, "prices", series, "--as-of", moment.isoformat()).seconds for _ in range(5))
    yield Result("The same through `baliza prices`", seconds, "s", at_most=1.5)
