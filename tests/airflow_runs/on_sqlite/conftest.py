"""One Airflow, as `baliza up` starts it, on the replayed samples. Each test keeps to dates of its own."""

import os
import re
import shutil
from datetime import timedelta

import pytest

from baliza import clock
from baliza.calendars.days import BRASILIA
from baliza.orchestration.local import LocalAirflow, free_port
from tests.support.airflow import Operator
from tests.support.needs import ROOT, shared
from tests.support.servers import WITHOUT_UNSAMPLED_SOURCES, Site, replayed_samples


@pytest.fixture(scope="package")
def samples():
    with replayed_samples().serving() as served:
        yield served


@pytest.fixture(scope="package")
def webhook():
    with Site({"": b"{}"}).serving() as served:
        yield served


def schedules_for_tests():
    """Whatever the time, `latin` has a scheduled run waiting, and the Brazilian reports have none."""
    now = clock.now().astimezone(BRASILIA)
    due = now - timedelta(minutes=1)
    return (
        f"reports: {{latin: {{schedule: every-day, zone: {BRASILIA}, due: '{due:%H:%M}:00', sources: [ptax]}}}}\n"
        f"closures: {{brazil: {[str(now.date() + timedelta(days=days)) for days in (-1, 0, 1)]}}}"
    )


@pytest.fixture(scope="package")
def desk(new_desk, samples, webhook):
    desk = new_desk(
        BALIZA_SOURCES_URL=samples.url,
        BALIZA_ALERT_URL=f"json://{webhook.address}/alerts",
        BALIZA_SIGN_OFF="exceptions",
        BALIZA_TASK_RETRY_SECONDS="1",
    )
    desk.override(f"{WITHOUT_UNSAMPLED_SOURCES}\n{schedules_for_tests()}")
    for kind in ("contracts", "quotes"):
        desk("load", kind, shared(f"cases/gas-power/{kind}.csv"))
    return desk


@pytest.fixture(scope="package")
def airflow(desk):
    dags = shutil.copytree(ROOT / "dags", desk.home / "dags")
    (documented,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/airflow.md").read_text(), re.S)
    (dags / "after_latin.py").write_text(documented)
    environ = os.environ | desk.environ | {"BALIZA_ALERT_CONN_ID": "alerts"}
    route = {"connection_id": "alerts", "conn_type": "generic", "password": environ.pop("BALIZA_ALERT_URL")}
    # Paused, or the schedules would start on today's date, which the samples do not reach.
    with LocalAirflow(desk.home, environ, free_port(), paused=True, dags_folder=dags) as running:
        running.api.call("POST", "connections", route)
        yield running


@pytest.fixture(scope="package")
def operator(airflow):
    return Operator(airflow.api, airflow.processes)


@pytest.fixture
def new_alerts(webhook):
    before = len(webhook.messages)
    return lambda: webhook.messages[before:]
