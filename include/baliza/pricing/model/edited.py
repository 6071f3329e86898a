"""A snapshot as it would be after acts that are not stored."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any, cast

from baliza.pricing.model.snapshot import PublishedValue, Snapshot
from baliza.records.acts import Act
from baliza.records.fact import Fact
from baliza.records.line import Line
from baliza.records.submissions import Submission

Unstored = Mapping[tuple[str, date], Mapping[Line, PublishedValue]]  # prices by report and day


class _EditedSnapshot:
    def __init__(self, snapshot: Snapshot, acts: Sequence[Act], only: Collection[str] | None, prices: Unstored) -> None:
        self._snapshot = snapshot
        self._acts = acts
        self._only = only
        self._prices = prices

    def __getattr__(self, name: str) -> Any:
        return getattr(self._snapshot, name)

    def _edited(self, sort: type[Fact], stored: Sequence[Any], day: date | None) -> Sequence[Any]:
        if self._only is not None and issubclass(sort, Submission):
            return [submission for submission in stored if submission.key in self._only]
        added = [act for act in self._acts if type(act) is sort and day in (None, act.day)]
        return [*stored, *added] if added else stored

    def on(self, sort: type[Fact], topic: str, day: date) -> Sequence[Any]:
        return self._edited(sort, self._snapshot.on(sort, topic, day), day)

    def table(self, sort: type[Fact]) -> Sequence[Any]:
        return self._edited(sort, self._snapshot.table(sort), None)

    def published(self, report: str, day: date, series: str = "") -> Mapping[Line, PublishedValue]:
        unstored = self._prices.get((report, day), {})
        wanted = {line: value for line, value in unstored.items() if series in ("", line.series)}
        return {**self._snapshot.published(report, day, series), **wanted}


def edited(
    snapshot: Snapshot, acts: Sequence[Act] = (), *, only: Collection[str] | None = None, prices: Unstored | None = None
) -> Snapshot:
    """With more acts and prices and, where `only` gives their keys, with no other submissions."""
    return cast(Snapshot, _EditedSnapshot(snapshot, acts, only, prices or {}))
