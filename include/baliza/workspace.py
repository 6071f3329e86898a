"""Everything that a step works with: the settings, store, folders and catalog."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from msgspec.structs import replace

from baliza import clock
from baliza.calendars.days import brasilia_date
from baliza.catalog.model import Catalog, catalog_from
from baliza.engine import ENGINE
from baliza.errors import BalizaError, CatalogError
from baliza.exact import exact_arithmetic
from baliza.messages import Text, message
from baliza.overrides import Overrides, checked_catalog, override_files
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.legacy_runs import evaluation_class
from baliza.pricing.model.scope import Scope
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.plan import Plan, plan_of
from baliza.publish.alerts import deliver
from baliza.publish.language import Language
from baliza.records.line import Line
from baliza.settings import Settings
from baliza.store import runs
from baliza.store.alerts import Alert, raise_alert
from baliza.store.archive import Archive
from baliza.store.database import Database, OneTransaction
from baliza.store.folders import Folder
from baliza.store.lines import LineIds
from baliza.store.snapshot import StoredSnapshot

# An assessment can depend on the day before's, and so on back through years that no run has reached.
_DEEPEST_CHAIN = 30_000


@contextmanager
def pricing() -> Iterator[None]:
    """Sets exact arithmetic and a deep recursion limit. Use every evaluation inside this context."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEEPEST_CHAIN))
    try:
        with exact_arithmetic():
            yield
    finally:
        sys.setrecursionlimit(limit)


class Workspace:
    def __init__(
        self, settings: Settings | None = None, *, digest: str = "", progress: Callable[[Text], None] | None = None
    ) -> None:
        self.settings = settings or Settings()
        self.digest = digest  # names the backfill whose alerts are gathered into one digest
        self.progress = progress or (lambda _: None)
        self.inbox = Folder(self.settings.folder_url("inbox"))
        self.output = Folder(self.settings.folder_url("output"))
        self._stored_plans: dict[str, Plan] = {}
        self._put_off: list[Callable[[Workspace], None]] | None = None  # a list only inside `in_one_transaction`

    @cached_property
    def database(self) -> Database:
        try:
            self.settings.home.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            home, cause = str(self.settings.home), error.strerror or ""
            unusable = message("home-unusable", "cannot use BALIZA_HOME, {home}: {cause}", home=home, cause=cause)
            raise BalizaError(unusable) from error
        return Database(self.settings.db_url, self.settings.simulated)

    @cached_property
    def lines(self) -> LineIds:
        return LineIds(self.database)

    @cached_property
    def archive(self) -> Archive:
        return Archive(self.database, Folder(self.settings.folder_url("archive")))

    @cached_property
    def overrides(self) -> Overrides:
        return override_files(self.settings)

    @cached_property
    def catalog(self) -> Catalog:
        return checked_catalog(self.overrides)

    @property
    def plan(self) -> Plan:
        return plan_of(self.catalog)

    def plan_of(self, version: str) -> Plan:
        """Returns the plan of the catalog with this version: today's, or one that a run stored."""
        if version == self.catalog.version:
            return self.plan
        if version not in self._stored_plans:
            self._stored_plans[version] = plan_of(catalog_from(runs.catalog_document(self.database, version)))
        return self._stored_plans[version]

    def catalog_of(self, version: str) -> Catalog:
        return self.plan_of(version).catalog

    @cached_property
    def language(self) -> Language:
        """BALIZA_LANGUAGE, for alerts, notes and receipts. These are told even while the catalog is wrong."""
        try:
            plan = self.plan
        except CatalogError:
            plan = None
        return Language(self.settings.language, plan, on_page=False)

    @property
    def needs_second_person(self) -> bool:
        return self.catalog.applies("second-person", self.today)

    @property
    def today(self) -> date:
        return brasilia_date(clock.now())

    def set_up(self) -> None:
        """Make the store and the folders on first use."""
        if not self.database.latest_write():
            for name in ("archive", "inbox", "output", "catalog"):
                Folder(self.settings.folder_url(name)).make("")

    def refreshed(self) -> Workspace:
        """Returns a workspace on the same store that reads the catalog again, for a process that stays up."""
        fresh = Workspace(self.settings)
        fresh.database, fresh.lines, fresh.archive = self.database, self.lines, self.archive
        fresh._stored_plans = self._stored_plans
        return fresh

    def for_viewers(self) -> Workspace:
        """Returns the same workspace, in which no read of prices gives a confidential one."""
        view = copy(self)
        view.database = self.database.for_viewers()
        return view

    @contextmanager
    def in_one_transaction(self) -> Iterator[Workspace]:
        """Yields a workspace whose writes are stored together at the end, or not at all if the block raises."""
        inside = Workspace(self.settings)
        inside.catalog = self.catalog
        inside._stored_plans = self._stored_plans
        inside._put_off = []
        with self.database.writing() as connection:
            inside.database = OneTransaction(self.database, connection)
            yield inside
        for step in dict.fromkeys(inside._put_off):
            step(self)

    def once_stored(self, step: Callable[[Workspace], None]) -> None:
        """Takes a step that cannot be undone, such as writing files. Inside a transaction, it waits for the commit."""
        if self._put_off is None:
            step(self)
        else:
            self._put_off.append(step)

    def snapshot(self, first: date, last: date, seen: int | None = None) -> StoredSnapshot:
        return StoredSnapshot(
            self.database, self.lines, self.database.latest_write() if seen is None else seen, first, last
        )

    def scope(self, report: str, first: date, last: date, stages: tuple[str, ...] = ()) -> Scope:
        """Returns the scope of a run that starts now, with today's catalog and sign-off setting."""
        stages = stages or self.catalog.report(report).stages
        return Scope(
            report=report,
            stages=stages,
            first=first,
            last=last,
            now=clock.now(),
            sign_off=self.settings.sign_off,
            catalog=self.catalog.version,
            seen=self.database.latest_write(),
            engine=ENGINE,
            second_person=self.needs_second_person,
        )

    def evaluation(
        self, scope: Scope, snapshot: Snapshot | None = None, what_if: Mapping[tuple[Line, date], Decimal] | None = None
    ) -> Evaluation:
        snapshot = snapshot or self.snapshot(scope.first, scope.last, scope.seen)
        return evaluation_class(scope)(self.plan_of(scope.catalog), snapshot, scope, self._recall, what_if)

    def _recall(self, write_id: int, **changes: Any) -> Evaluation:
        return self.evaluation(replace(runs.run_of(self.database, write_id).scope, **changes))

    def alert(self, *alerts: Alert) -> None:
        if alerts:
            with self.database.writing() as connection:
                for alert in alerts:
                    raise_alert(connection, alert, self.digest)

    def send_alerts(self, digest: str = "") -> int:
        return deliver(self.database, self.settings.alert_url, digest, self.language)
