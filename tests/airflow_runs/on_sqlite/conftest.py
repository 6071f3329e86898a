"""One Airflow, as `baliza up` starts it, on the replayed samples. Each test keeps to dates of its own."""

import os

import pytest

from baliza.orchestration.local import LocalAirflow, free_port
from tests.support.airflow import Operator
from tests.support.needs import shared
from tests.support.servers import WITHOUT_UNSAMPLED_SOURCES, Site, replayed_samples


@pytest.fixture(scope="package")
def samples():
    with replayed_samples().serving() as served:
        yield served


@pytest.fixture(scope="package")
def webhook():
    with Site({"": b"{}"}).serving() as served:
        yield served


@pytest.fixture(scope="package")
def desk(new_desk, samples, webhook):
    desk = new_desk(
        BALIZA_SOURCES_URL=samples.url,
        BALIZA_ALERT_URL=f"json://{webhook.address}/alerts",
        BALIZA_SIGN_OFF="exceptions",
        BALIZA_TASK_RETRY_SECONDS="1",
    )
    desk.override(WITHOUT_UNSAMPLED_SOURCES)
    for kind in ("contracts", "quotes"):
        desk("load", kind, shared(f"cases/gas-power/{kind}.csv"))
    return desk


@pytest.fixture(scope="package")
def airflow(desk):
    # Paused, or the schedules would start on today's date, which the samples do not reach.
    with LocalAirflow(desk.home, os.environ | desk.environ, free_port(), paused=True) as running:
        yield running


@pytest.fixture(scope="package")
def operator(airflow):
    return Operator(airflow.api, airflow.processes)
