"""What every kind of file declares, and what a desk table adds to that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, ClassVar

from baliza.catalog.model import Catalog
from baliza.errors import FileError
from baliza.intake.benchmarks import BenchmarkOf, catalog_benchmark, tested_as_series
from baliza.intake.reader import Column, Upload
from baliza.messages import Text, Titled, term
from baliza.pricing.model.snapshot import Snapshot
from baliza.quality.batch import GateRules
from baliza.quality.norms import desk_norm
from baliza.records.fact import Fact

HISTORY_REACH = timedelta(days=140)  # how long an assessment or a submission can directly affect later prices
_DESK_GATE = GateRules(norm=desk_norm)


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of file. Its name is also its `load` argument and its inbox folder."""

    is_desk_table: ClassVar[bool] = False

    name: str
    title: str
    parse: Callable[[Upload], Sequence[Any]]
    gate: GateRules
    benchmark: BenchmarkOf = catalog_benchmark  # the series that a row belongs to, if it is of one
    fold: Callable[[Sequence[Any]], Sequence[Fact]] = list  # turns the rows that passed the gate into facts
    # What the receipt says of the store with these new facts in it. A remark raises no alert.
    remarks: Callable[[Catalog, Snapshot, Sequence[Any]], list[Text]] | None = None
    reach: timedelta | None = None  # how long after its date a row can affect a price; None for no limit
    reaches_back: bool = False  # a row can affect days before its date too
    for_assessments: bool = False  # assessments are made from its rows
    feeds_every_assessment: bool = False  # its rows can affect any assessment, and all built on its inputs
    names_route_places: bool = False  # its rows may name places that only the routes table knows

    @property
    def named(self) -> Titled:
        """The kind as a message's argument."""
        return Titled(self.name, term(self.title))

    def read(self, upload: Upload) -> list[Any]:
        """Parses a file, tests each benchmark in it as a series, and closes its account. Raises FileError."""
        try:
            rows = tested_as_series(upload, self.parse(upload), self.benchmark, is_publishers=not self.is_desk_table)
        except FileError:
            upload.account.close(is_refused=True)
            raise
        upload.account.close(is_refused=False)
        return rows


@dataclass(frozen=True, kw_only=True)
class DeskTable(Kind):
    """A table that the desk keeps itself, as CSV or Excel."""

    is_desk_table: ClassVar[bool] = True
    feed: ClassVar[None] = None  # nothing fetches it

    columns: Callable[[Catalog], list[Column]]
    gate: GateRules = _DESK_GATE
