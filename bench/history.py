"""Builds stores of simulated inputs, through the real fetchers, parsers and gates."""

import os
import shutil
import tempfile
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

from baliza.calendars.days import DAY
from baliza.demo.desk_tables import desk_files
from baliza.demo.market import SimulatedMarket
from baliza.demo.server import serving
from baliza.demo.submissions import deals
from baliza.ingest.fetching import fetch_lacking
from baliza.ingest.loading import admit_waiting, load_bytes
from baliza.kinds import KINDS
from baliza.settings import SIMULATED_MARKER, Settings
from baliza.workspace import Workspace
from bench.measure import Usage, command

LAST = date(2025, 12, 31)
FULL_SIZE = 10  # years
_MEASURED_REPORTS = ("gas-power", "motor-fuels", "biofuels", "latin")


def workspace_at(home: Path, **settings: str) -> Workspace:
    return Workspace(Settings({"BALIZA_HOME": str(home), "BALIZA_SIGN_OFF": "none", **settings}))


def first_of(years: int) -> date:
    return date(LAST.year - years + 1, 1, 1)


def build(home: Path, first: date, deal_count: int) -> None:
    """Makes a store with the inputs from `first` to LAST, among them at least `deal_count` deals."""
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


def copy_of(home: Path, name: str) -> Path:
    target = home.with_name(name)
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(home, target, ignore=shutil.ignore_patterns("archive", "airflow"))
    os.sync()  # or the first commit would wait for the whole copy to reach the disk
    return target


def run_offline(home: Path, first: date, last: date, **settings: str) -> Usage:
    return command(home, "run", "--offline", "--from", first, "--to", last, **settings)


class Stores:
    """The simulated stores that the parts share. Each is built when a part first needs it."""

    def __init__(self, folder: Path, years: int) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.years = years
        self.first = first_of(years)
        # Loading deals is most of the cost of building a store, so a short one gets fewer.
        self.deals_a_year = 50_000 if years == FULL_SIZE else 20_000
        self._rebuilt = folder / f"rebuilt-{years}"

    def at_full_size(self, target: float) -> float | None:
        """Returns a target that was set for ten years, or None if the long store is shorter."""
        return target if self.years == FULL_SIZE else None

    def inputs(self, first: date, deal_count: int) -> Path:
        """A store with inputs and no prices. Run on a copy of it."""
        home = self.folder / f"inputs-{first}-{deal_count}"
        if not home.exists():
            unfinished = Path(tempfile.mkdtemp(dir=self.folder)) / "home"
            build(unfinished, first, deal_count)
            unfinished.rename(home)
        return home

    def long_inputs(self) -> Path:
        return self.inputs(self.first, self.years * self.deals_a_year)

    @cached_property
    def rebuild(self) -> Usage:
        """What it cost to publish every day of the long store but the last."""
        home = copy_of(self.long_inputs(), "rebuilding")
        usage = run_offline(home, self.first, LAST - DAY)
        shutil.rmtree(self._rebuilt, ignore_errors=True)
        home.rename(self._rebuilt)
        return usage

    def rebuilt(self) -> Path:
        """The store that the rebuild leaves."""
        if not self._rebuilt.exists():
            _ = self.rebuild
        return self._rebuilt
