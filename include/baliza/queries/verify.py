"""Replays every run from what it could see, and compares the result with what it stored."""

from datetime import date
from typing import NamedTuple

from baliza.calendars.days import span_text
from baliza.errors import BalizaError
from baliza.runs.compute import compute
from baliza.store import prices, runs
from baliza.workspace import Workspace


class Verification(NamedTuple):
    runs: int
    prices: int
    files: int
    problems: list[str]


def _differences(workspace: Workspace, run: runs.Run) -> list[str]:
    replayed = {(c.day, *c.line): (c.value, c.status, c.method, c.flags) for c in compute(workspace, run.scope).changes}
    rows = [
        row
        for row in prices.written(workspace.database, run.first_price - 1, run.prices)
        if row.write_id == run.write_id
    ]
    stored = {row[:5]: row[5:9] for row in rows}

    def told(version: tuple[object, ...] | None) -> str:
        return " ".join(str(part) for part in version if part != "") if version else "nothing"

    return [
        f"{' '.join(str(part) for part in key if part)}: the store has {told(stored.get(key))}, and the replay gives"
        f" {told(replayed.get(key))}"
        for key in sorted(stored.keys() | replayed.keys())
        if stored.get(key) != replayed.get(key)
    ]


def verify(workspace: Workspace, first: date = date.min, last: date = date.max) -> Verification:
    problems, files = [], workspace.archive.all_files()
    for file in {file.sha256: file for file in files}.values():
        try:
            workspace.archive.content(file)
        except BalizaError as error:
            problems.append(f"raw file {file.name}: {error}")
    replayed = runs.runs_touching(workspace.database, first, last)
    for number, run in enumerate(replayed, 1):
        workspace.progress(
            f"Replaying run {number} of {len(replayed)}: {run.scope.report},"
            f" {span_text(run.scope.first, run.scope.last)}"
        )
        problems += _differences(workspace, run)
    if strays := runs.prices_of_no_run(workspace.database):
        problems.append(f"{strays} price rows were not written by any run")
    return Verification(len(replayed), sum(run.prices for run in replayed), len(files), problems)
