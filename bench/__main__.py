"""Measures Baliza's speed on simulated data, and prints a Markdown table."""

import argparse
import os
import platform
import sys
import tempfile
import time
from pathlib import Path

from bench import frames, loads, on_airflow, pipeline
from bench.history import FULL_SIZE, Stores
from bench.measure import HEADER, UnavailableError

DEFAULT_PARTS = {
    "rebuild": pipeline.rebuild,
    "scaling": pipeline.scaling,
    "one-day": pipeline.one_day,
    "frame": frames.against_bare_select,
    "one-pair": loads.one_pair,
}
PARTS = DEFAULT_PARTS | {
    "reads": pipeline.reads,
    "refusals": loads.refusals,
    "pdf": loads.posted_table,
    "postgresql": pipeline.rebuild_on_postgresql,
    "tshistory": frames.against_tshistory,
    "pages": on_airflow.pages,
    "dag-runs": on_airflow.dag_runs,
    "day-by-day": pipeline.day_by_day,
}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("--keep", type=Path, help="keep the simulated stores in this folder, and reuse them")
    parser.add_argument(
        "--years",
        type=int,
        choices=range(2, FULL_SIZE + 1),
        default=3,
        help=f"the years in the long store: 3 unless given, and {FULL_SIZE} for the targets that depend on its size",
    )
    parser.add_argument(
        "parts",
        nargs="*",
        default=list(DEFAULT_PARTS),
        help=f"all, or any of {', '.join(PARTS)}. The default is {', '.join(DEFAULT_PARTS)}",
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - {"all", *PARTS}:
        parser.error(f"no such part: {', '.join(sorted(unknown))}. Choose all, or any of {', '.join(PARTS)}")
    return options


def main() -> None:
    options = _options()
    started = time.perf_counter()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}; simulated data\n")
    print(HEADER, flush=True)
    not_measured = []
    with tempfile.TemporaryDirectory() as scratch:
        stores = Stores((options.keep or Path(scratch)).resolve(), options.years)
        for part in PARTS if "all" in options.parts else options.parts:
            try:
                for result in PARTS[part](stores):
                    print(result.row(part), flush=True)
            except UnavailableError as error:
                not_measured.append(f"{part} was not measured: {error}")
    print(f"\nIt took {(time.perf_counter() - started) / 60:.1f} minutes.")
    if not_measured:
        sys.exit("\n".join(not_measured))


if __name__ == "__main__":
    main()
