"""All that another package needs to declare a source. These names keep working from one release to the next."""

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, BlockedError, FetchError, FileError, Problem
from baliza.intake.account import Upload
from baliza.intake.columns import Column, Row, between, choices
from baliza.intake.reader import LeftOut, read_table
from baliza.messages import Reason, message
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, at_least, one_of, within
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Observation
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, EveryDay, Feed, Source
from baliza.sources.http import Client, Download

__all__ = [
    "BadRow", "BadValueError", "Batch", "BlockedError", "Cadence", "Catalog", "Check", "Client", "Column", "Columns",
    "Download", "EveryDay", "Feed", "FetchError", "FileError", "GateRules", "LeftOut", "Norm", "Norms", "Observation",
    "Problem", "Reason", "Row", "Source", "Upload", "at_least", "between", "choices", "message", "one_of",
    "read_table", "within",
]  # fmt: skip
