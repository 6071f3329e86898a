"""The store's tables. A change here needs a migration.

Every change that can affect a price is a numbered write, and writers take turns, so one write id names the whole
state of the store at a moment. In SQL the table of writes is `entry`, and a write's id is `entry_id`.
"""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Numeric,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)

REVISION = "0005"
LAST_ID = 2**31 - 1  # later than any row
metadata = MetaData()
BigId = BigInteger().with_variant(Integer(), "sqlite")


class Exact(TypeDecorator[Decimal]):
    """A decimal column that keeps every digit. SQLite has no exact decimal, so there it is text."""

    impl = Numeric
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> Any:
        return dialect.type_descriptor(Text() if dialect.name == "sqlite" else Numeric())

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> Any:
        return format(value, "f") if value is not None and dialect.name == "sqlite" else value

    def process_result_value(self, value: Any, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class UtcDateTime(TypeDecorator[datetime]):
    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


def _id(big: bool = False) -> Column[int]:
    return Column("id", BigId if big else Integer, primary_key=True)


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _write_id() -> Column[int]:
    return Column("entry_id", Integer, ForeignKey("entry.id"), nullable=False)


raw_file = Table(
    "raw_file",
    metadata,
    _id(),
    *_required(Text, "kind", "name", "sha256", "origin"),
    Column("size", BigInteger, nullable=False),
    Column("fetched", Boolean, nullable=False),
    Column("received_at", UtcDateTime, nullable=False),
    Column("date_order", Text, nullable=False, server_default=""),  # as the user stated it
    Column("profile", Text, nullable=False, server_default=""),  # as the user forced it
    Column("series", Text, nullable=False, server_default=""),  # as the user stated it
    Index("raw_file_by_hash", "sha256"),
    Index("raw_file_by_name", "kind", "name"),
)

write = Table(
    "entry",
    metadata,
    _id(),
    Column("known_at", UtcDateTime, nullable=False),
    *_required(Text, "kind", "author", "reason"),
    Column("file_id", Integer, ForeignKey("raw_file.id")),
    Column("first_day", Date),  # the dates it changed, if any
    Column("last_day", Date),
    Column("simulated", Boolean, nullable=False),
    Index("entry_by_time", "known_at"),
    Index("entry_by_file", "file_id"),
    Index("entry_by_simulated", "simulated"),
)

fact = Table(
    "fact",
    metadata,
    _id(big=True),
    _write_id(),
    *_required(Text, "sort", "topic", "key", "payload"),
    Column("day", Date, nullable=False),
    Column("file_row", Integer, nullable=False),
    Column("replaces", BigInteger),
    Column("origin_id", Integer),  # for a version that a withdrawal brought back, the write whose file gave it
    Index("fact_by_topic", "sort", "topic", "day"),
    Index("fact_by_key", "sort", "key"),
    Index("fact_by_replaces", "replaces"),
)

topic = Table("topic", metadata, _id(), _write_id(), *_required(Text, "sort", "name"), UniqueConstraint("sort", "name"))

catalog = Table("catalog", metadata, Column("version", Text, primary_key=True), *_required(Text, "document"))

run = Table(
    "run",
    metadata,
    _id(),
    _write_id(),
    *_required(Text, "report", "scope", "gaps"),
    *_required(Date, "first_day", "last_day", "feed_day"),
    *_required(BigInteger, "first_price", "prices"),  # the ids of the price rows that it wrote
    Index("run_by_entry", "entry_id"),
    Index("run_by_day", "report", "last_day"),
)

coverage = Table(
    "coverage",
    metadata,
    _id(),
    _write_id(),
    *_required(Text, "report", "stage"),
    *_required(Date, "first_day", "last_day"),
    Index("coverage_by_day", "report", "stage", "last_day"),
)

line = Table(
    "line",
    metadata,
    _id(),
    *_required(Text, "series", "period", "field", "unit"),
    UniqueConstraint("series", "period", "field", "unit"),
)

price = Table(
    "price",
    metadata,
    _id(big=True),
    _write_id(),
    Column("line_id", Integer, ForeignKey("line.id"), nullable=False),
    Column("day", Date, nullable=False),
    Column("value", Exact),
    *_required(Text, "report", "status", "method", "flags"),
    # A series' rows lie a page apart, so on PostgreSQL its history is read from the index alone.
    Index("price_by_line", "line_id", "day", postgresql_include=["id", "entry_id", "value", "flags"]),
    Index("price_by_day", "report", "day"),
)

assessment = Table(
    "assessment",
    metadata,
    _id(big=True),
    _write_id(),
    Column("day", Date, nullable=False),
    *_required(Text, "report", "series", "period", "state", "payload"),
    Index("assessment_by_day", "report", "day", "series"),
    Index("assessment_by_state", "state"),
)

gate_result = Table(
    "gate_result",
    metadata,
    _id(),
    Column("checked_at", UtcDateTime, nullable=False),
    *_required(Text, "subject", "outcome", "findings", "validation"),
    Column("file_id", Integer, ForeignKey("raw_file.id")),
    Column("row_count", Integer, nullable=False),
    Column("first_day", Date),
    Column("last_day", Date),
    Index("gate_result_by_file", "file_id"),
    Index("gate_result_by_outcome", "outcome"),
)

receipt = Table(
    "receipt",
    metadata,
    _id(),
    Column("gate_id", Integer, ForeignKey("gate_result.id"), nullable=False),
    Column("entry_id", Integer, ForeignKey("entry.id")),  # none if nothing was stored
    *_required(Text, "document", "repeats"),
    Index("receipt_by_gate", "gate_id"),
)

file_act = Table(  # the writes that quarantine, release, replace, discard or withdraw a file
    "file_act",
    metadata,
    _id(),
    _write_id(),
    Column("file_id", Integer, ForeignKey("raw_file.id"), nullable=False),
    *_required(Text, "act"),
    Index("file_act_by_file", "file_id"),
    Index("file_act_by_entry", "entry_id"),
)

fetch = Table(
    "fetch_attempt",
    metadata,
    _id(),
    Column("at", UtcDateTime, nullable=False),
    *_required(Text, "source", "error"),
    *_required(Date, "first_day", "last_day"),
    Column("error_message", Text, nullable=False, server_default=""),  # the error as data; `error` is its English
    Index("fetch_by_source", "source", "at"),
)

alert = Table(
    "alert",
    metadata,
    _id(),
    Column("raised_at", UtcDateTime, nullable=False),
    *_required(Text, "key", "kind", "title", "body", "digest"),
    Column("title_message", Text, nullable=False, server_default=""),  # as data; `title` and `body` are the English
    Column("body_message", Text, nullable=False, server_default=""),
    UniqueConstraint("key"),
)

delivery = Table(
    "delivery",
    metadata,
    _id(),
    Column("alert_id", Integer, ForeignKey("alert.id"), nullable=False),
    Column("at", UtcDateTime, nullable=False),
    *_required(Text, "state"),
    Index("delivery_by_alert", "alert_id"),
)
