"""Builds a store of simulated inputs, through the real fetchers, parsers and gates."""

import os
import shutil
from datetime import date, timedelta
from pathlib import Path

from baliza.demo.desk_tables import desk_files
from baliza.demo.market import SimulatedMarket
from baliza.demo.server import serving
from baliza.demo.submissions import deals
from baliza.ingest.fetching import fetch_lacking
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import admit_waiting, load_bytes
from baliza.settings import SIMULATED_MARKER, Settings
from baliza.workspace import Workspace

LAST = date(2025, 12, 31)
_MEASURED_REPORTS = ("gas-power", "motor-fuels", "biofuels", "latin")


def workspace_at(home: Path, **settings: str) -> Workspace:
    return Workspace(Settings({"BALIZA_HOME": str(home), "BALIZA_SIGN_OFF": "none", **settings}))


def first_of(years: int) -> date:
    return date(LAST.year - years + 1, 1, 1)


def build(home: Path, first: date, deal_count: int) -> int:
    """Returns the number of deals loaded, which is at least `deal_count`."""
    home.mkdir(parents=True)
    (home / SIMULATED_MARKER).touch()
    catalog = workspace_at(home).catalog
    assessments = sum(1 for _ in deals(catalog, first, LAST, 1))
    files = desk_files(catalog, first, LAST, 1.01 * deal_count / assessments)
    market = SimulatedMarket(catalog, first - timedelta(days=250), LAST)
    with serving(lambda: market) as address:
        workspace = workspace_at(home, BALIZA_SOURCES_URL=address)
        # The public references are left out: they are other publishers' figures, with nothing to work out.
        used = {source for name in _MEASURED_REPORTS for source in catalog.report(name).sources}
        sources = sorted(used - {"eia", "anp-gas"})
        fetch_lacking(workspace, sources, first, LAST)
    loaded = admit_waiting(workspace, KINDS)
    loaded += [
        load_bytes(workspace, kind, f"{kind}.csv", content, origin="simulated") for kind, content in files.items()
    ]
    if stopped := [each.summary() for each in loaded if each.stopped]:
        raise RuntimeError(stopped)
    workspace.database.engine.dispose()
    return next(each.new for each in loaded if each.file.kind == "deals")


def copy_of(home: Path, name: str) -> Path:
    target = home.with_name(name)
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(home, target, ignore=shutil.ignore_patterns("archive", "airflow"))
    os.sync()  # or the first commit would wait for the whole copy to reach the disk
    return target
