"""Imports once, in the process that Airflow forks from, what each fork would spend seconds importing."""

import importlib
from contextlib import suppress
from datetime import date

from baliza.errors import BalizaError
from baliza.settings import Settings

_A_WEEKDAY = date(2024, 1, 2)
_FOR_DAG_FILES = ("baliza.orchestration.tasks", "fsspec")
_FOR_TASKS = (
    "apprise",
    "baliza.orchestration.steps.ingest_steps",
    "baliza.orchestration.steps.report_steps",
    "baliza.orchestration.steps.upkeep_steps",
    "openpyxl",
)


def work_out_catalog(settings: Settings) -> None:
    """Loads the catalog and its calendars, so that each fork finds them cached."""
    from baliza.overrides import checked_catalog, current_catalog

    catalog = checked_catalog()
    # A client of object storage does not survive a fork.
    if "://" not in settings.folder_url("catalog"):
        with suppress(BalizaError):
            catalog = current_catalog(settings)
    for calendar in catalog.calendars.values():
        calendar.is_open(_A_WEEKDAY)  # loads the holidays library


def preload() -> None:
    """Imports what BALIZA_PRELOAD asks for. It is off by default, since it only slows a process that forks nothing."""
    settings = Settings()
    if not settings.preload:
        return
    for module in _FOR_DAG_FILES:
        importlib.import_module(module)
    work_out_catalog(settings)
    if settings.preload == "tasks":
        from baliza.quality.gate import great_expectations

        for module in _FOR_TASKS:
            importlib.import_module(module)
        great_expectations()
