"""Rebuilds, scaling, single days and reads."""

import tempfile
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from sqlalchemy import Connection, Table, Text, cast, select

from baliza import clock
from baliza.calendars.days import DAY, days_between
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import parsed_rows
from baliza.operations.backup import backup, restore
from baliza.quality.gate import great_expectations
from baliza.runs.compute import run_range
from baliza.runs.reports import run_reports
from baliza.store import prices, tables
from baliza.store.database import Database, insert_many
from baliza.store.runs import ASSESSMENT_COLUMNS, PRICE_COLUMNS, runs_where
from baliza.workspace import Workspace
from bench.history import LAST, build, copy_of, first_of, workspace_at
from bench.measure import Usage, command, median_of, print_result, timed
from tests.support.servers import Postgres

DEALS_A_YEAR = 50_000
_DIESEL_TABLE = Path(__file__).parents[2] / "shared/samples/petrobras/diesel-s500-s10_2024-07-01.pdf"


def _rows_as_text(database: Database, table: Table, columns: Sequence[str], condition: Any) -> list[tuple[Any, ...]]:
    """As `insert_many` takes them."""
    cells = [cast(table.c[name], Text) if name in ("day", "value") else table.c[name] for name in columns]
    return [tuple(row) for row in database.rows(select(*cells).where(condition).order_by(table.c.id))]


def _insert_plainly(connection: Connection, table: Table, columns: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
    """The driver's own bulk route: `executemany`, or COPY. It stays as it is when the store's route is tuned."""
    if connection.dialect.name != "sqlite":
        insert_many(connection, table, columns, rows)
        return
    cursor = connection.connection.cursor()
    cursor.execute("PRAGMA cache_size = -131072")
    cursor.executemany(
        f"INSERT INTO {table.name} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})", rows
    )


def _bare_insert(built: Database, target: Database) -> tuple[float, int]:
    """The same rows into the same tables and indexes, a transaction for each run, with nothing worked out."""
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


def _inputs(folder: Path, name: str, first: date, deals: int) -> Path:
    if not (folder / name).exists():
        print(f"(building {name}: {build(folder / name, first, deals):,} deals)", flush=True)
    return folder / name


def _run(home: Path, first: date, last: date, **settings: str) -> Usage:
    return command(home, "run", "--offline", "--from", first, "--to", last, **settings)


def rebuild(folder: Path) -> None:
    """Leaves `rebuilt`, with every day but the last published."""
    ten = _inputs(folder, "ten-years", first_of(10), 10 * DEALS_A_YEAR)
    usage = _run(copy_of(ten, "rebuilt"), first_of(10), LAST - DAY)
    with tempfile.TemporaryDirectory(dir=folder) as empty:
        bare, rows = _bare_insert(workspace_at(folder / "rebuilt").database, workspace_at(Path(empty)).database)
    note = f"{rows:,} prices; {usage.cpu_seconds:.0f} s of CPU"
    print_result("Ten years of four reports, with gates and files", usage.seconds, "s", at_most=90, note=note)
    print_result("  peak memory, all processes", usage.peak_gb, "GB", at_most=1)
    print_result("  against a bare bulk insert", usage.seconds / bare, "x", at_most=3, note=f"{bare:.1f} s")


def rebuild_on_postgresql(folder: Path) -> None:
    ten = _inputs(folder, "ten-years", first_of(10), 10 * DEALS_A_YEAR)
    server = Postgres()
    try:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            home = Path(scratch) / "home"
            url = server.new_database()
            workspace = workspace_at(home, BALIZA_DB_URL=url)
            backup(workspace_at(ten), Path(scratch) / "backup")
            restore(workspace, Path(scratch) / "backup")
            with workspace.database.writing() as connection:
                connection.exec_driver_sql("ANALYZE")
            usage = _run(home, first_of(10), LAST - DAY, BALIZA_DB_URL=url)
            bare, _ = _bare_insert(workspace.database, Database(server.new_database()))
    finally:
        server.remove()
    note = f"{usage.seconds:.0f} s and {bare:.1f} s"
    print_result("Ten years on PostgreSQL, against a bare COPY", usage.seconds / bare, "x", at_most=4, note=note)


def scaling(folder: Path) -> None:
    ten = _inputs(folder, "ten-years", first_of(10), 10 * DEALS_A_YEAR)
    seconds, cpu, _ = _run(copy_of(ten, "scratch"), first_of(10), LAST)
    year, year_cpu, _ = _run(
        copy_of(_inputs(folder, "one-year", first_of(1), DEALS_A_YEAR), "scratch"), first_of(1), LAST
    )
    print_result(
        "Ten times the days",
        seconds / year,
        "x",
        at_most=11,
        note=f"one year {year:.1f} s; {cpu / year_cpu:.1f} x in CPU time",
    )
    busy, _, _ = _run(
        copy_of(_inputs(folder, "busy-year", first_of(1), 10 * DEALS_A_YEAR), "scratch"), first_of(1), LAST
    )
    print_result("Ten times the deals", busy / year, "x", at_most=11, note=f"{busy:.1f} s")


def day_by_day(folder: Path) -> None:
    inputs, first = _inputs(folder, "one-year", first_of(1), DEALS_A_YEAR), first_of(1)
    great_expectations()

    def whole(workspace: Workspace, start: date, end: date) -> None:
        run_reports(workspace, workspace.catalog.enabled_reports, start, end)

    def without_files(workspace: Workspace, start: date, end: date) -> None:
        for name in workspace.plan.reports_in_order(workspace.catalog.enabled_reports):
            run_range(workspace, name, start, end)

    for label, run, target in (
        ("A year as a range, against day by day", whole, 30),
        ("  without writing files", without_files, None),
    ):
        as_range = timed(partial(run, workspace_at(copy_of(inputs, "scratch")), first, LAST))
        workspace = workspace_at(copy_of(inputs, "by-day"))
        by_day = sum(timed(partial(run, workspace, day, day)) for day in days_between(first, LAST))
        print_result(label, by_day / as_range, "x", at_least=target, note=f"{as_range:.1f} s and {by_day:.0f} s")


def one_day(folder: Path) -> None:
    empty = _inputs(folder, "one-day", LAST, DEALS_A_YEAR // 250)
    # In turns, so that a slow minute weighs on both sides.
    turns = [
        [_run(copy_of(home, "scratch"), LAST, LAST).seconds for home in (folder / "rebuilt", empty)] for _ in range(9)
    ]
    full, bare = map(median, zip(*turns, strict=True))
    print_result(
        "One day on a ten-year store, against an empty one",
        full / bare,
        "x",
        at_most=1.3,
        note=f"{full:.1f} s and {bare:.1f} s",
    )


def reads(folder: Path) -> None:
    home, series, moment = folder / "rebuilt", "gas.network.brazil", clock.now()
    database = workspace_at(home).database

    def read() -> int:
        return len(list(prices.latest(database, prices.Selection(series, seen=database.latest_write(moment)))))

    print_result(
        "Ten years of one series, as of a time, in process",
        1000 * median_of(9, read),
        "ms",
        at_most=50,
        note=f"{read():,} rows",
    )
    seconds = sorted(command(home, "prices", series, "--as-of", moment.isoformat()).seconds for _ in range(5))[2]
    print_result("  through `baliza prices`", seconds, "s", at_most=1.5)


def posted_table(folder: Path) -> None:
    if not _DIESEL_TABLE.exists():
        print("(skipping the Petrobras table: ../shared is absent)")
        return
    workspace, content = workspace_at(folder / "pdf"), _DIESEL_TABLE.read_bytes()
    parse = partial(parsed_rows, workspace, KINDS["petrobras"], _DIESEL_TABLE.name, content)
    print_result(
        "Parsing Petrobras's real diesel table", median_of(3, parse), "s", at_most=3, note=f"{len(parse()):,} cells"
    )
