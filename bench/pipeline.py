"""Rebuilds, scaling, single days and reads."""

import sqlite3
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median

from baliza.calendars.days import DAY, days_between
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import parsed_rows
from baliza.quality.gate import great_expectations
from baliza.runs.compute import run_range
from baliza.runs.reports import run_reports
from baliza.store import prices, tables
from baliza.store.database import insert_many, now
from baliza.store.runs import ASSESSMENT_COLUMNS, PRICE_COLUMNS
from baliza.workspace import Workspace
from bench.history import LAST, build, copy_of, first_of, workspace_at
from bench.measure import Usage, command, median_of, print_result, timed

DEALS_A_YEAR = 50_000
_DIESEL_TABLE = Path(__file__).parents[2] / "shared/samples/petrobras/diesel-s500-s10_2024-07-01.pdf"


def _bare_insert(built: Path, inputs: Path) -> tuple[float, int]:
    """The same rows into the same tables, a transaction for each run, with nothing worked out."""
    source, target = sqlite3.connect(built / "baliza.db"), workspace_at(copy_of(inputs, "bare")).database
    seconds, count = 0.0, 0
    for write_id, first_price, written in source.execute("SELECT entry_id, first_price, prices FROM run").fetchall():
        price_rows = source.execute(
            f"SELECT {', '.join(PRICE_COLUMNS)} FROM price WHERE id >= ? AND id < ?",
            (first_price, first_price + written),
        ).fetchall()
        states = source.execute(
            f"SELECT {', '.join(ASSESSMENT_COLUMNS)} FROM assessment WHERE entry_id = ?", (write_id,)
        ).fetchall()

        def insert(price_rows: list[tuple[object, ...]], states: list[tuple[object, ...]]) -> None:
            with target.writing() as connection:
                insert_many(connection, tables.price, PRICE_COLUMNS, price_rows)
                insert_many(connection, tables.assessment, ASSESSMENT_COLUMNS, states)

        seconds += timed(partial(insert, price_rows, states))
        count += len(price_rows)
    return seconds, count


def _inputs(folder: Path, name: str, first: date, deals: int) -> Path:
    if not (folder / name).exists():
        print(f"(building {name}: {build(folder / name, first, deals):,} deals)", flush=True)
    return folder / name


def _run(home: Path, first: date, last: date) -> Usage:
    return command(home, "run", "--offline", "--from", first, "--to", last)


def rebuild(folder: Path) -> None:
    """Leaves `rebuilt`, with every day but the last published."""
    ten = _inputs(folder, "ten-years", first_of(10), 10 * DEALS_A_YEAR)
    seconds, cpu, peak = _run(copy_of(ten, "rebuilt"), first_of(10), LAST - DAY)
    bare, rows = _bare_insert(folder / "rebuilt", ten)
    print_result("Ten years of four reports, with gates and files", seconds, "s", at_most=90, note=f"{rows:,} prices")
    print_result("  peak memory, all processes", peak, "GB", at_most=2)
    print_result("  against a bare bulk insert", seconds / bare, "x", at_most=5, note=f"{bare:.1f} s")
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
    home, series, moment = folder / "rebuilt", "gas.network.brazil", now()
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
