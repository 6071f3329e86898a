"""python -m tests.support.warm_start SCRIPT ARGUMENT...

Runs a script that forks for each command, having first done the start-up that every fork would repeat.
"""

import gc
import importlib
import runpy
import sys

from baliza.orchestration.preload import work_out_catalog
from baliza.quality.gate import great_expectations
from baliza.settings import Settings

MODULES = (
    "alembic.command",
    "baliza.editing.acts",
    "baliza.ingest.data_docs",
    "baliza.ingest.loading",
    "baliza.publish.render.pdf",
    "baliza.queries.coverage",
    "baliza.runs.reports",
    "baliza.runs.restate",
    "great_expectations.render.renderer",
    "openpyxl",
    "sqlalchemy.dialects.sqlite",
)

if __name__ == "__main__":
    great_expectations()
    for module in MODULES:
        importlib.import_module(module)
    work_out_catalog(Settings())
    gc.freeze()  # or each fork's collector would copy the memory that it shares
    sys.argv = sys.argv[1:]
    runpy.run_path(sys.argv[0], run_name="__main__")
