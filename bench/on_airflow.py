"""DAG runs and desk pages, on a real local Airflow."""

import os
import shutil
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import requests

from baliza.calendars.days import DAY
from baliza.demo.desk_tables import desk_files
from baliza.demo.market import SimulatedMarket
from baliza.demo.server import serving
from baliza.demo.sources import leaving_out_unsimulated
from baliza.operations import checkpoints
from baliza.orchestration.local import LocalAirflow
from baliza.settings import SIMULATED_MARKER
from baliza.store import prices
from baliza.store.folders import Folder
from baliza.store.prices import Selection
from baliza.workspace import Workspace
from bench.history import LAST, Stores, first_of, workspace_at
from bench.measure import Result, median_of, timed

_PUBLISHED = LAST - DAY
_BRENT = "77.77"
_PAGES = (
    "/",
    "/?report=motor-fuels",
    "/?report=biofuels",
    "/series",
    "/series/ethanol.hydrous.sao-paulo",
    "/series/ethanol.hydrous.sao-paulo?span=all",
    "/series/gas.network.brazil?span=all&compare=gas.billed.brazil",
    f"/why/power.spread.spot.network-49/{_PUBLISHED}",
    f"/why/ethanol.hydrous.sao-paulo/{_PUBLISHED}",
    f"/why/gas.billed.brazil/{_PUBLISHED}",
    "/review",
    f"/review/market?series=ethanol.hydrous.sao-paulo&day={LAST}",
    "/quality",
    "/gas",
    "/gas?crude.dated-brent=95",
    "/calendar",
    "/api/prices",
    "/api/prices?series=gas.*&from=2020-01-01",
    "/api/changes?cursor=1000000",
)


def _environ(**settings: str) -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("BALIZA")} | settings


def _seconds_to_publication(airflow: LocalAirflow, run_id: str) -> float:
    run = airflow.processes.wait_until(partial(airflow.api.ended_run, "gas_power", run_id), "a run of gas_power")
    if run["state"] != "success":
        raise RuntimeError(f"the run ended {run['state']}: {run['note']}")
    publish = airflow.api.call("GET", f"dags/gas_power/dagRuns/{run_id}/taskInstances/publish")
    return (datetime.fromisoformat(publish["end_date"]) - datetime.fromisoformat(run["start_date"])).total_seconds()


def _one_day(airflow: LocalAirflow) -> float:
    # A backfill of one day gives the timetable's own run, as the scheduler would.
    span = {"from_date": f"{LAST}T00:00:00Z", "to_date": f"{LAST}T23:59:00Z"}
    airflow.api.call("POST", "backfills", {"dag_id": "gas_power", **span})
    (run,) = airflow.api.call("GET", "dags/gas_power/dagRuns?run_type=backfill")["dag_runs"]
    return _seconds_to_publication(airflow, run["dag_run_id"])


def _inbox_to_price(airflow: LocalAirflow, workspace: Workspace) -> float:
    """Revises one Brent quote, on a desk whose watchers are up and have nothing left to do."""
    database = workspace.database
    for dag_id in ("inbox", "restatement"):
        airflow.api.unpause(dag_id)
    airflow.processes.wait_until(
        lambda: checkpoints.read(workspace, checkpoints.RESTATED, int) == database.latest_write(),
        "the first restatement",
    )

    def gas_price() -> list[Any]:
        return [row.value for row in prices.latest(database, Selection("gas.network.brazil", first=LAST, last=LAST))]

    before = gas_price()

    def drop_and_wait() -> None:
        workspace.inbox.write("quotes/revised.csv", f"date,series,value\n{LAST},crude.dated-brent,{_BRENT}\n".encode())
        airflow.processes.wait_until(lambda: gas_price() != before, "the restated price")

    return timed(drop_and_wait)


def dag_runs(stores: Stores) -> Iterator[Result]:
    home = stores.folder / "airflow-runs"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir(parents=True)
    (home / SIMULATED_MARKER).touch()
    # With today closed, no scheduled run starts beside the ones that are timed.
    today = workspace_at(home).today
    closures = f"closures: {{brazil: [{today - DAY}, {today}]}}\n".encode()
    Folder(str(home / "catalog")).write("bench.yaml", closures + leaving_out_unsimulated())
    workspace = workspace_at(home)
    first = first_of(1)
    for kind, content in desk_files(workspace.catalog, first, LAST).items():
        if kind in ("quotes", "contracts", "transport-tariffs", "retail-tariffs"):
            workspace.inbox.write(f"{kind}/{kind}.csv", content)
    market = SimulatedMarket(workspace.catalog, first - timedelta(days=250), LAST)
    with (
        serving(lambda: market) as address,
        LocalAirflow(home, _environ(BALIZA_SOURCES_URL=address), paused=True) as airflow,
    ):
        run_id = airflow.api.trigger("gas_power", {"from": str(first), "to": str(_PUBLISHED)})
        year = _seconds_to_publication(airflow, run_id)
        yield Result("A year of gas and power in one DAG run, with fetching", year, "s")
        yield Result("One day's DAG run, start to publication", _one_day(airflow), "s", at_most=10)
        restated = _inbox_to_price(airflow, workspace)
        yield Result("A file dropped in the inbox, to its restated price", restated, "s", at_most=30)


def pages(stores: Stores) -> Iterator[Result]:
    with LocalAirflow(stores.rebuilt(), _environ(), paused=True) as airflow, requests.Session() as session:
        session.headers["Authorization"] = f"Bearer {airflow.api.token}"

        def fetch(path: str) -> None:
            session.get(f"{airflow.url}/baliza{path}", timeout=60).raise_for_status()

        for path in _PAGES:
            yield Result(f"`{path}`", 1000 * median_of(7, partial(fetch, path)), "ms", at_most=300)
