import os
import shutil
import tempfile
import time
from datetime import UTC, datetime, timedelta
from itertools import count

import pytest
from hypothesis import HealthCheck, settings

from baliza import clock
from baliza.store.database import Database
from tests.support.desk import Desk
from tests.support.released import released_files
from tests.support.servers import Postgres, Site, replayed_samples

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# No test may touch the developer's own store, Airflow, alert route or cloud account.
for _name in [name for name in os.environ if name.startswith(("BALIZA_", "AIRFLOW", "AWS_"))]:
    del os.environ[_name]
_scratch = tempfile.TemporaryDirectory()
os.environ |= {
    "BALIZA_HOME": f"{_scratch.name}/home",
    "AIRFLOW_HOME": f"{_scratch.name}/airflow",
    "AWS_EC2_METADATA_DISABLED": "true",
}

_START = datetime(2026, 12, 2, 15, tzinfo=UTC)  # noon in Brasília, on an ordinary Wednesday
_started = time.monotonic()
_wall_clock = clock.now


def _tests_clock():
    return _START + timedelta(seconds=time.monotonic() - _started)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Tests run on the same day whenever they are run. This is a hook, so that it comes before any fixture."""
    shares_time_with_others = "airflow_runs" in item.path.parts or item.get_closest_marker("wall_clock")
    clock.now = _wall_clock if shares_time_with_others else _tests_clock


@pytest.fixture(scope="session")
def new_desk(tmp_path_factory):
    empty = tmp_path_factory.mktemp("empty") / "baliza.db"
    Database(f"sqlite:///{empty}").engine.dispose()
    root, numbers = tmp_path_factory.mktemp("desks"), count()

    def make(**settings):
        desk = Desk(root / str(next(numbers)), **settings)
        shutil.copy(empty, desk.home)
        return desk

    return make


@pytest.fixture
def desk(new_desk):
    return new_desk()


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """A folder with the first release's `include`, `dags` and `plugins`."""
    return released_files(tmp_path_factory.mktemp("first-release"))


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def on_each_database(request, new_desk):
    """Makes desks on SQLite, and again on PostgreSQL."""
    if request.param == "sqlite":
        return new_desk
    server = request.getfixturevalue("postgres")
    return lambda **settings: new_desk(BALIZA_DB_URL=server.new_database(), **settings)


@pytest.fixture
def site(desk):
    with Site().serving() as served:
        desk.environ["BALIZA_SOURCES_URL"] = served.url
        yield served


@pytest.fixture
def samples(desk):
    with replayed_samples().serving() as served:
        desk.environ["BALIZA_SOURCES_URL"] = served.url
        yield served


@pytest.fixture
def webhook(desk):
    with Site({"": b"{}"}).serving() as served:
        desk.environ["BALIZA_ALERT_URL"] = f"json://{served.address}/alerts"
        yield served
