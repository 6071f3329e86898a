"""The catalog that DAG files take their schedules from: the last good one.

Reading it never fails for a bad override or a store that is down, so the DAGs stay. Tasks read the overrides afresh,
and it is they that refuse a bad one, and alert.
"""

import hashlib
import logging
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache

import msgspec
from airflow.configuration import AIRFLOW_HOME
from airflow.sdk import get_parsing_context

from baliza.catalog.model import Catalog
from baliza.errors import BalizaError
from baliza.overrides import checked_catalog, override_files
from baliza.settings import Settings
from baliza.store.folders import Folder

_REMOTE_GOOD_FOR = timedelta(minutes=10)
log = logging.getLogger(__name__)


class _Copy(msgspec.Struct, frozen=True):
    """The last good overrides, and when their folder was last read."""

    overrides: tuple[tuple[str, bytes], ...]
    read_at: datetime


def _kept(name: str) -> _Copy | None:
    try:
        return msgspec.json.decode(Folder(AIRFLOW_HOME).read(name), type=_Copy)
    except (BalizaError, msgspec.DecodeError):
        return None


def _is_recent_enough(copy: _Copy) -> bool:
    is_in_task = get_parsing_context().dag_id is not None  # where no schedule matters
    return is_in_task or datetime.now(UTC) - copy.read_at < _REMOTE_GOOD_FOR


def _good_overrides(url: str) -> tuple[tuple[str, bytes], ...] | None:
    from baliza.orchestration.connections import read_in_tasks

    try:
        if "://" in url:
            read_in_tasks()
        overrides = override_files(Settings())
        checked_catalog(overrides)
    except BalizaError:  # its words may name a broker's profile, and this runs in tasks too
        log.warning("The overrides cannot be used, so the DAGs keep their last good schedules. See `baliza doctor`.")
        return None
    return overrides


@cache
def last_good_catalog() -> Catalog:
    """Airflow parses each file in a process of its own, so they share a copy on disk."""
    url = Settings().folder_url("catalog")
    is_remote = "://" in url
    name = f".baliza-catalog-{hashlib.sha256(url.encode()).hexdigest()[:12]}.json"
    copy = _kept(name)
    overrides = copy.overrides if copy else ()
    if not (is_remote and copy and _is_recent_enough(copy)):
        fresh = _good_overrides(url)
        if fresh is not None:
            overrides = fresh
        if is_remote or copy is None or overrides != copy.overrides:
            with suppress(BalizaError):  # a home that cannot be written only costs more reads
                Folder(AIRFLOW_HOME).write(name, msgspec.json.encode(_Copy(overrides, datetime.now(UTC))))
    try:
        return checked_catalog(overrides)
    except BalizaError:
        return checked_catalog()  # the copy was good for an earlier release alone
