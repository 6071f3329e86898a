"""python -m bench [--keep FOLDER] [PART...]"""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from bench import frames, loads, on_airflow, pipeline

# The later parts use the store that `rebuild` leaves.
PARTS = {
    "rebuild": pipeline.rebuild,
    "postgresql": pipeline.rebuild_on_postgresql,
    "scaling": pipeline.scaling,
    "one-day": pipeline.one_day,
    "reads": pipeline.reads,
    "frame": frames.against_bare_select,
    "tshistory": frames.against_tshistory,
    "pdf": pipeline.posted_table,
    "refusals": loads.refusals,
    "one-pair": loads.one_pair,
    "pages": on_airflow.pages,
    "dag-runs": on_airflow.dag_runs,
    "day-by-day": pipeline.day_by_day,
}

parser = argparse.ArgumentParser(prog="python -m bench")
parser.add_argument("--keep", type=Path, help="keep the simulated stores in this folder, and reuse them")
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all, unless given")
options = parser.parse_args()
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, SQLite; simulated data")
with tempfile.TemporaryDirectory() as scratch:
    for part in options.parts or PARTS:
        PARTS[part](options.keep or Path(scratch))
