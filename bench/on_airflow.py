"""DAG runs and desk pages, on a real local Airflow."""

import os
import shutil
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import requests

from baliza.calendars.days import DAY
from baliza.demo.desk_tables import desk_files
from baliza.demo.market import SimulatedMarket
from baliza.demo.server import serving
from baliza.orchestration.local import LocalAirflow
from baliza.settings import SIMULATED_MARKER
from bench.history import LAST, first_of, workspace_at
from bench.measure import median_of, print_result

_PUBLISHED = LAST - DAY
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


def _seconds(run: dict[str, Any]) -> float:
    if run["state"] != "success":
        raise RuntimeError(f"the run ended {run['state']}")
    return (datetime.fromisoformat(run["end_date"]) - datetime.fromisoformat(run["start_date"])).total_seconds()


def dag_runs(folder: Path) -> None:
    home = folder / "airflow-runs"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir()
    (home / SIMULATED_MARKER).touch()
    workspace, first = workspace_at(home), first_of(1)
    for kind, content in desk_files(workspace.catalog, first, LAST).items():
        if kind in ("quotes", "contracts", "transport-tariffs", "retail-tariffs"):
            workspace.inbox.write(f"{kind}/{kind}.csv", content)
    market = SimulatedMarket(workspace.catalog, first - timedelta(days=250), _PUBLISHED)
    with (
        serving(lambda: market) as address,
        LocalAirflow(home, _environ(BALIZA_SOURCES_URL=address), paused=True) as airflow,
    ):
        api, wait = airflow.api, airflow.processes.wait_until
        run_id = api.trigger("gas_power", {"from": str(first), "to": str(_PUBLISHED)})
        seconds = _seconds(wait(partial(api.ended_run, "gas_power", run_id), "the year"))
        print_result("A year of gas and power in one DAG run, from an empty store", seconds, "s", at_most=90)
        market.today = LAST
        # A backfill of one day gives the timetable's own run, as the scheduler would.
        api.call(
            "POST",
            "backfills",
            {"dag_id": "gas_power", "from_date": f"{LAST}T00:00:00Z", "to_date": f"{LAST}T23:59:00Z"},
        )
        run_id = api.call("GET", "dags/gas_power/dagRuns?run_type=backfill")["dag_runs"][0]["dag_run_id"]
        print_result(
            "One day's DAG run, start to publication",
            _seconds(wait(partial(api.ended_run, "gas_power", run_id), "the day")),
            "s",
            at_most=45,
        )


def pages(folder: Path) -> None:
    with LocalAirflow(folder / "rebuilt", _environ(), paused=True) as airflow, requests.Session() as session:
        session.headers["Authorization"] = f"Bearer {airflow.api.token}"

        def fetch(path: str) -> None:
            session.get(f"{airflow.url}/baliza{path}", timeout=60).raise_for_status()

        for path in _PAGES:
            print_result(f"Page {path[:56]}", 1000 * median_of(7, partial(fetch, path)), "ms", at_most=300)
