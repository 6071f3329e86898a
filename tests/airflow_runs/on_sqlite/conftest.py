"""One Airflow, as `baliza up` starts it, on the replayed samples. Each test has a fresh desk and paused DAGs."""

import os
import re
import shutil
import sqlite3
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest

from baliza import clock
from baliza.calendars.days import BRASILIA
from baliza.orchestration.local import LocalAirflow, free_port
from baliza.store import tables
from tests.support.airflow import Operator, closing_brazil_now
from tests.support.needs import ROOT, sample
from tests.support.pages import chromium
from tests.support.servers import PETROBRAS_TABLES, WITHOUT_UNSAMPLED_SOURCES, Site, replayed_samples

UNSCHEDULED_LATIN = '''"""An Airflow DAG with the tasks of `latin`, and no schedule."""
from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import report_tasks

with baliza_dag("unscheduled_latin", None, __doc__):
    report_tasks("latin", ["benchmarks", "parity"])
'''


@pytest.fixture(scope="package")
def samples():
    with replayed_samples().serving() as served:
        yield served


@pytest.fixture(scope="package")
def webhook():
    with Site({"": b"{}"}).serving() as served:
        yield served


def report_times():
    """A catalog override under which `latin` has a scheduled run to start and `references` none, whatever the time."""
    now = clock.now().astimezone(BRASILIA)
    just_now = now - timedelta(minutes=1)
    far_from_now = "17:30" if now.hour < 12 else "03:00"  # `references` runs on Wednesdays, closed or not
    latin = f"{{schedule: every-day, zone: {BRASILIA}, due: '{just_now:%H:%M}:00', sources: [ptax]}}"
    return f"reports: {{latin: {latin}, references: {{due: '{far_from_now}:00'}}}}"


@pytest.fixture(scope="package")
def served_desk(new_desk, samples, webhook):
    desk = new_desk(
        BALIZA_SOURCES_URL=samples.url,
        BALIZA_ALERT_URL=f"json://{webhook.address}/alerts",
        BALIZA_SIGN_OFF="exceptions",
        BALIZA_TASK_RETRY_SECONDS="1",
    )
    desk.override("\n".join([WITHOUT_UNSAMPLED_SOURCES, report_times(), closing_brazil_now()]))
    return desk


@pytest.fixture(scope="package")
def airflow(served_desk):
    dags = shutil.copytree(ROOT / "dags", served_desk.home / "dags")
    (documented,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/airflow.md").read_text(), re.S)
    (dags / "after_latin.py").write_text(documented)
    (dags / "unscheduled_latin.py").write_text(UNSCHEDULED_LATIN)
    environ = os.environ | served_desk.environ | {"BALIZA_ALERT_CONN_ID": "alerts"}
    route = {"connection_id": "alerts", "conn_type": "generic", "password": environ.pop("BALIZA_ALERT_URL")}
    # Paused, or the schedules would start on today's date, which the samples do not reach.
    with LocalAirflow(served_desk.home, environ, free_port(), paused=True, dags_folder=dags) as running:
        running.api.call("POST", "connections", route)
        yield running


@pytest.fixture(scope="package")
def operator(airflow):
    return Operator(airflow.api, airflow.processes)


@pytest.fixture(scope="package")
def starting_desk(new_desk):
    """What each test starts from: Petrobras' tables alone, which most reports need and which take seconds to read."""
    desk = new_desk()
    desk("load", "petrobras", *(sample(f"petrobras/{name}.pdf") for name in PETROBRAS_TABLES.values()))
    return desk


def copy_store(source, target):
    """Copies through SQLite, so that the processes that have the target open see the change."""
    with (
        closing(sqlite3.connect(source.home / "baliza.db")) as copied,
        closing(sqlite3.connect(target.home / "baliza.db")) as replaced,
    ):
        copied.backup(replaced)


def continue_numbering(earlier, later):
    """The API server remembers the ids of lines, and a watcher the last write, so neither may start again."""
    number = max(earlier.latest_write(), later.latest_write()) + 1
    blank = {"kind": "reset", "author": "", "reason": "", "known_at": clock.now(), "simulated": False}
    with later.writing() as connection:
        connection.execute(tables.write.insert().values(id=number, **blank))
        for line in earlier.rows(tables.line.select()):
            connection.execute(tables.line.insert(), line._asdict())


@pytest.fixture(scope="package")
def fresh_desk(served_desk, starting_desk, new_desk, operator, samples, webhook):
    """A context manager for the desk that Airflow serves, with nothing left of any earlier test."""

    @contextmanager
    def fresh():
        staged = new_desk()
        copy_store(starting_desk, staged)
        continue_numbering(served_desk.workspace.database, staged.workspace.database)
        copy_store(staged, served_desk)
        # The inbox keeps its folders, since its watcher would take a missing one for work.
        for pattern in ("archive/*", "output/*", "inbox/*/*"):
            for path in list(served_desk.home.glob(pattern)):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
        shutil.copytree(starting_desk.home / "archive/raw", served_desk.home / "archive/raw")
        samples.routes = replayed_samples().routes
        webhook.requests.clear()
        yield served_desk
        operator.pause_all()

    return fresh


@pytest.fixture
def desk(fresh_desk):
    with fresh_desk() as desk:
        yield desk


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser, airflow):
    def opened(locale):
        page = browser.new_page(base_url=airflow.url, timezone_id="UTC", locale=locale)
        page.set_default_timeout(120_000)
        return page

    yield opened
    for context in browser.contexts:
        context.close()
