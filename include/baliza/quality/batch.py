"""A parsed file as the gate sees it, and the rules that its kind adds to the gate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from baliza.catalog.model import Catalog
from baliza.messages import Text, message
from baliza.pricing.model.snapshot import Snapshot
from baliza.quality.gate import Check
from baliza.quality.norms import Norm, Norms
from baliza.records.fact import Fact
from baliza.store.facts import Revision

Columns = dict[str, list[Any]]  # the table that the checks read, with a cell for each row
BLANK = float("nan")  # a cell that no check judges


class PublisherFile(NamedTuple):
    """What is known of a publisher's file besides its rows."""

    fetched: bool  # by Baliza, not by hand
    rows_last_time: int  # in the last file of this name
    fresh_through: date | None  # the date that the file's rows should reach


class Batch(NamedTuple):
    """A file's rows, and what they are judged against."""

    kind: str
    rows: Sequence[Any]
    changes: Sequence[Revision]  # the rows that are new, or differ from the stored ones
    snapshot: Snapshot
    catalog: Catalog
    today: date
    edition: PublisherFile | None  # None for a desk table


def _no_checks(batch: Batch, columns: Columns) -> list[Check]:
    return []


def _numbered_row(row: Fact) -> Text:
    if row.sheet:
        return message("gate-sheet-and-row", "sheet {sheet}, row {row}", sheet=row.sheet, row=row.row)
    return message("gate-row", "row {row}", row=row.row)


def _one_part(row: Fact) -> str:
    return ""


def _no_marks(rows: Sequence[Any]) -> Sequence[Fact]:
    return ()


@dataclass(frozen=True, kw_only=True)
class GateRules:
    """What one kind of file adds to the checks that every file meets."""

    norm: Callable[[Norms, Any], Norm]
    checks: Callable[[Batch, Columns], list[Check]] = _no_checks  # adds the columns that its checks read
    row_label: Callable[[Fact], Text] = _numbered_row  # where a person finds the row in the file
    rows_per_fact: int = 1
    least_share_kept: float = 0.9  # of the rows in the last file of this name: a place or contract may go
    runs_to_year_end: bool = False  # a download should reach the end of its year, or nearly to today
    blocks_by_day: bool = True  # for a publisher's history; off for a register, which is right only as a whole
    part: Callable[[Any], str] = _one_part  # such as a series: a bad row stops its day only in its own part
    marks_stopped: Callable[[Sequence[Any]], Sequence[Fact]] = _no_marks  # stored in place of stopped rows
