"""The catalog that DAG files take their schedules from: the last good one.

A bad override or a store that is down never makes a DAG file fail, so the DAGs stay in Airflow. Each task reads the
overrides afresh, and refuses a bad override with an alert. DAG files never read object storage: tasks copy the
overrides that are kept there into an Airflow Variable.
"""

import hashlib
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

import msgspec
from airflow.sdk import Variable

from baliza.catalog.model import Catalog
from baliza.errors import BalizaError
from baliza.overrides import Overrides, checked_catalog, override_files
from baliza.settings import Settings
from baliza.store.folders import Folder

VARIABLE = "baliza_catalog_overrides"
_DESCRIPTION = "Baliza's copy of the catalog overrides, for its DAG files. Tasks keep it up to date."  # not shown
log = logging.getLogger(__name__)


def _is_remote(settings: Settings) -> bool:
    return "://" in settings.folder_url("catalog")


def _decoded(text: str | bytes) -> Overrides | None:
    try:
        return msgspec.json.decode(text, type=Overrides)
    except msgspec.DecodeError:
        return None


def _in_variable() -> Overrides | None:
    return _decoded(Variable.get(VARIABLE, default=""))


def share_with_dag_files(settings: Settings, overrides: Overrides) -> None:
    """Copies overrides from object storage into the Variable. A task calls this once it has checked them."""
    if _is_remote(settings) and _in_variable() != overrides:
        Variable.set(VARIABLE, msgspec.json.encode(overrides).decode(), _DESCRIPTION)


def _good_overrides(settings: Settings) -> Overrides | None:
    try:
        overrides = _in_variable() if _is_remote(settings) else override_files(settings)
        checked_catalog(overrides or ())
    except BalizaError:  # not logged: the message may name a broker, and viewers read task logs
        log.warning("The overrides are wrong: DAGs keep their last good schedules. See `baliza doctor`.")  # not shown
        return None
    return overrides


def _kept(home: Folder, name: str) -> Overrides | None:
    try:
        return _decoded(home.read(name))
    except BalizaError:
        return None


@cache
def last_good_catalog() -> Catalog:
    """Returns the catalog with the last good overrides, which are kept on disk because each parse is a new process."""
    settings = Settings()
    name = f".baliza-catalog-{hashlib.sha256(settings.folder_url('catalog').encode()).hexdigest()[:12]}.json"
    airflow_home = os.path.expandvars(os.environ.get("AIRFLOW_HOME", "~/airflow"))
    home = Folder(str(Path(airflow_home).expanduser()))
    kept = _kept(home, name)
    overrides = _good_overrides(settings)
    if overrides is None:
        overrides = kept or ()
    elif overrides != kept:
        with suppress(BalizaError):  # a read-only Airflow home works without the copy
            home.write(name, msgspec.json.encode(overrides))
    try:
        return checked_catalog(overrides)
    except BalizaError:
        return checked_catalog()  # an earlier release made the copy, and this release refuses it
