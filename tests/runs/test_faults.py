"""After each fault, the store equals that of an undisturbed run, and it verifies."""

import importlib
import multiprocessing
import os
import resource
import signal
from collections import Counter

import pytest
from sqlalchemy import text

from baliza.quality.gate import great_expectations
from baliza.store import prices, runs
from tests.support.desk import deal, every_week, haul, ptax
from tests.support.feeds import subscriber_holds

FIRST, LAST = "2024-03-20", "2024-03-28"
DAYS = ["2024-03-20", "2024-03-21", "2024-03-22", "2024-03-25", "2024-03-26", "2024-03-27", "2024-03-28"]
ORIGINS = ["Ribeirão Preto", "Pirassununga", "Araçatuba"]
FILES = {
    "ptax": ptax({day: f"5.{n}000" for n, day in enumerate(DAYS)}),
    "freight": haul("Ribeirão Preto", "Paulínia", 70) + haul("Araçatuba", "Paulínia", 160),
    "deals": [
        deal(f"{day}{origin}", 2450 + 7 * n + m, day=day, origin=origin)
        for n, day in enumerate(DAYS[::2])
        for m, origin in enumerate(ORIGINS)
    ],
}
RUN = ("run", "motor-fuels", "--from", FIRST, "--to", LAST, "--offline")
fork = multiprocessing.get_context("fork")


def load(desk):
    for kind, content in FILES.items():
        desk.load(kind, content)


def work(desk):
    load(desk)
    desk(*RUN)


@pytest.fixture(scope="module")
def undisturbed(new_desk):
    desk = new_desk()
    work(desk)
    return desk.rows("prices")


def assert_whole(desk, undisturbed):
    assert desk.rows("prices") == undisturbed
    written = Counter((row.date, row.line) for row in prices.written(desk.workspace.database, 0, 10**6))
    assert len(written) == written.total() == len(undisturbed), "a price was written twice"
    assert subscriber_holds(desk, "motor-fuels") == undisturbed
    assert "replay exactly" in desk("verify")


def in_processes(*jobs):
    great_expectations()
    processes = [fork.Process(target=job) for job in jobs]
    for process in processes:
        process.start()
    for process in processes:
        process.join(300)
    return [process.exitcode for process in processes]


def after(target, act):
    """Makes `act` happen as soon as the named function has done its work."""
    module, _, name = target.rpartition(":")
    owner = importlib.import_module(f"baliza.{module}")
    *path, name = name.split(".")
    owner = getattr(owner, path[0]) if path else owner
    original = getattr(owner, name)

    def wrapped(*arguments, **options):
        result = original(*arguments, **options)
        act(*arguments)
        return result

    return owner, name, wrapped


STEPS = {
    "archive": "store.folders:_write_atomically",
    "parse": "ingest.parsing:parse",
    "input gate": "store.journal:record_gate",
    "store": "store.facts:append",
    "compute": "runs.compute:compute",
    "price gate": "runs.compute:gate",
    "publish": "store.runs:write_run",
    "after publishing": "runs.compute:publish",
    "files": "runs.outputs:write_day",
}


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
def test_a_worker_killed_in_each_step(on_each_database, undisturbed, step):
    desk = on_each_database()

    def doomed():
        setattr(*after(STEPS[step], lambda *_: os.kill(os.getpid(), signal.SIGKILL)))
        work(desk)

    assert in_processes(doomed) == [-signal.SIGKILL]
    assert desk.rows("prices") in ([], undisturbed), "half published"
    work(desk)
    assert_whole(desk, undisturbed)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["connection cut", "server crash"])
def test_the_database_drops_while_publishing(new_desk, postgres, undisturbed, monkeypatch, how):
    desk = new_desk(BALIZA_DB_URL=postgres.new_database())
    load(desk)

    def drop(_, connection, *__):
        if how == "server crash":
            postgres.stop()
        else:
            postgres.sql(f"SELECT pg_terminate_backend({connection.scalar(text('SELECT pg_backend_pid()'))}, 5000)")

    with monkeypatch.context() as patched:
        patched.setattr(*after("store.runs:write_run", drop))
        assert "this step wrote nothing" in desk.refuses(*RUN)
    if how == "server crash":
        postgres.start()
    assert desk.rows("prices") == []
    desk(*RUN)
    assert_whole(desk, undisturbed)


def no_room_beyond(size):
    """Writes past this size fail in the kernel, as they do on a full disk."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.getrlimit(resource.RLIMIT_FSIZE)[1]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "says"), [("runs.compute:gate", "this step wrote nothing"), ("runs.compute:publish", "cannot use")]
)
def test_a_full_disk(desk, undisturbed, step, says):
    load(desk)

    def starved():
        setattr(*after(step, lambda *_: no_room_beyond(2000)))
        assert says in desk.refuses(*RUN)

    assert in_processes(starved) == [0]
    assert not list(desk.home.glob("output/**/*.*"))
    desk(*RUN)
    assert_whole(desk, undisturbed)


def backfill(desk, days):
    return lambda: [desk.run("motor-fuels", day) for day in days]


@pytest.mark.slow
@pytest.mark.parametrize(
    "orders",
    [[DAYS[:5], DAYS[2:]], [DAYS, DAYS[::-1]], [DAYS[:-1], DAYS[-1:]]],
    ids=["overlapping", "against each other", "beside the daily run"],
)
def test_backfills_at_once(on_each_database, undisturbed, orders):
    desk = on_each_database()
    load(desk)
    assert in_processes(*(backfill(desk, days) for days in orders)) == [0] * len(orders)
    assert_whole(desk, undisturbed)


@pytest.mark.slow
def test_a_backfill_in_reverse(desk, undisturbed):
    load(desk)
    assert in_processes(backfill(desk, DAYS[::-1])) == [0]
    assert_whole(desk, undisturbed)


def test_a_draft_overtaken_by_a_new_input_is_worked_out_again(desk, monkeypatch):
    load(desk)
    arrivals = [lambda: desk.put("ptax", ptax({LAST: "5.5000"}))]
    monkeypatch.setattr(*after("runs.compute:gate", lambda *_: arrivals and arrivals.pop()()))
    desk(*RUN)
    assert desk.prices("ethanol.hydrous.ribeirao-preto", LAST)["low USD/m3"] == "449.273"
    assert len(runs.runs_where(desk.workspace.database)) == 1


@pytest.mark.slow
def test_years_run_in_two_processes_equal_the_same_in_one(new_desk):
    deals = [
        deal(f"{year}", 150 + year % 10, 5000, f"{year}-03-02", product="us-ethanol", destination="Argo")
        for year in (2021, 2022, 2023)
    ]
    together, apart = new_desk(), new_desk()
    for desk in (together, apart):
        desk.put("ptax", ptax(dict.fromkeys(every_week("2021-01-05", 120), "5.0000")))
        desk.put("deals", deals)
    together("run", "--from", "2021-01-01", "--to", "2023-03-31", "--offline")
    for report in ("gas-power", "biofuels", "latin", "motor-fuels"):
        apart.run(report, "2021-01-01", "2023-03-31")
    assert together.rows("prices") == apart.rows("prices")
    assert together.prices("ethanol.us-in-brl.chicago", "2023-03-02")
