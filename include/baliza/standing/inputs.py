"""Finds what became of an input that a run lacked: it may wait in quarantine, or its download may have failed."""

from collections.abc import Collection
from datetime import date, timedelta
from functools import cache

from baliza.calendars.days import Span
from baliza.catalog.model import Catalog
from baliza.kinds import SOURCES
from baliza.pricing.gaps import Gap
from baliza.pricing.posted.prices import NET
from baliza.records.quarantine import StoppedFile
from baliza.store import fetches, journal
from baliza.store.database import Database


class InputFates:
    """Reads the quarantine and the failed downloads once, for the days of one query."""

    def __init__(self, database: Database, catalog: Catalog, span: Span) -> None:
        self._database = database
        self._catalog = catalog
        self._span = span
        self.stopped_files = journal.in_quarantine(database)
        self.failed_days = cache(self._failed_days)

    def _failed_days(self, kind: str) -> set[date]:
        if kind not in SOURCES or not self._catalog.source(kind).enabled:
            return set()
        return fetches.failed_days(self._database, kind, *self._span)

    def kinds_that_supply(self, gap: Gap) -> list[str]:
        """Names the gap's own kind of file, and then those of its public stand-in or second route."""
        name = _input_of(gap.topic)
        entry = self._catalog.data.inputs.get(name)
        others = [kind for kind, source in SOURCES.items() if entry and source.feeds(name, entry)]
        return list(dict.fromkeys(filter(None, [gap.source, *others])))

    def days_stopped(self, gap: Gap, file: StoppedFile, days: Collection[date]) -> set[date]:
        """Returns those of the days that would have used one of the file's rows for the gap's input."""
        if file.kind not in self.kinds_that_supply(gap) or not self._has_input(file, gap):
            return set()
        serves_for = SOURCES[file.kind].serves_for if file.kind in SOURCES else timedelta(0)
        dated = set(file.days_in_doubt)
        if gap.cause == "quarantine":
            return set(days) if gap.since in dated else set()
        newer = [each for each in dated if gap.since is None or each > gap.since]
        served = {each + timedelta(days=later) for each in newer for later in range(serves_for.days + 1)}
        return served.intersection(days)

    def _has_input(self, file: StoppedFile, gap: Gap) -> bool:
        """Whether the file could have rows of the gap's input. A kind with no named inputs gives only one."""
        if not file.subjects or not gap.topic:
            return True
        name = _input_of(gap.topic)
        names = {name, name.removesuffix(NET)}
        if entry := self._catalog.data.inputs.get(name):
            if entry.feed.startswith("ptax"):
                return True
            if entry.stand_in:
                names.update(filter(None, (entry.stand_in.fred, entry.stand_in.eia)))
        return not names.isdisjoint(map(_input_of, file.subjects))


def _input_of(topic: str) -> str:
    name, _, _ = topic.partition("@")
    return name
