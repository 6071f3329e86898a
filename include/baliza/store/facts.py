"""Writes and reads facts. A changed fact is a new row that names the row it replaces."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple, TypeVar

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection, Select, bindparam, exists, func, select

from baliza.records.fact import Fact
from baliza.store.database import Database, insert_many
from baliza.store.tables import fact, topic, write

F = TypeVar("F", bound=Fact)
LATEST = 2**31 - 1
_KEYS_AT_ONCE = 5000
_encode = msgspec.json.Encoder().encode
_later = fact.alias("later")

# The facts of a sort that stood at write `seen`.
CURRENT: Select[Any] = select(fact.c.payload, fact.c.entry_id, fact.c.file_row).where(
    fact.c.sort == bindparam("sort"),
    fact.c.entry_id <= bindparam("seen"),
    ~exists().where(_later.c.replaces == fact.c.id, _later.c.entry_id <= bindparam("seen")),
)


@cache
def _decoder(sort: type[F]) -> "msgspec.json.Decoder[F]":
    return msgspec.json.Decoder(sort)


def decoded(sort: type[F], rows: Iterable[Sequence[Any]]) -> list[F]:
    decode, facts = _decoder(sort).decode, []
    for payload, write_id, file_row, *_ in rows:
        found = decode(payload)
        found.write_id, found.row = write_id, file_row
        facts.append(found)
    return facts


class Revision(NamedTuple):
    """A fact that is new, or that differs from the stored one."""

    fact: Fact
    earlier: Fact | None
    earlier_id: int | None


def revisions(database: Database, facts: Sequence[Fact]) -> list[Revision]:
    if not facts:
        return []
    sort, by_key = type(facts[0]), {each.key: each for each in facts}
    query = CURRENT.add_columns(fact.c.id, fact.c.key).where(fact.c.key.in_(bindparam("keys", expanding=True)))
    keys = list(by_key)
    stored: dict[str, tuple[Fact, int]] = {}
    for start in range(0, len(keys), _KEYS_AT_ONCE):
        rows = database.rows(query, {"sort": sort.sort, "seen": LATEST, "keys": keys[start : start + _KEYS_AT_ONCE]})
        stored |= {row.key: (old, row.id) for row, old in zip(rows, decoded(sort, rows), strict=True)}
    found = []
    for key, new in by_key.items():
        old, old_id = stored.get(key, (None, None))
        if old is None or replace(old, write_id=0, row=new.row) != new:
            found.append(Revision(new, old, old_id))
    return found


def days_changed(changes: Iterable[Revision]) -> set[date]:
    return {each.day for change in changes for each in (change.fact, change.earlier) if each}


def append(connection: Connection, write_id: int, changes: Sequence[Revision]) -> None:
    columns = ("entry_id", "sort", "topic", "key", "day", "file_row", "replaces", "payload")
    rows = (
        (
            write_id,
            new.sort,
            new.topic,
            new.key,
            new.day.isoformat(),
            new.row,
            old_id,
            _encode(replace(new, row=0)).decode(),
        )
        for new, _, old_id in changes
    )
    insert_many(connection, fact, columns, rows)
    named = {(change.fact.sort, change.fact.topic) for change in changes}
    known = connection.execute(select(topic.c.sort, topic.c.name).where(topic.c.sort.in_({sort for sort, _ in named})))
    fresh = sorted(named - {(sort, name) for sort, name in known})
    insert_many(connection, topic, ("entry_id", "sort", "name"), [(write_id, *each) for each in fresh])


def by_key(database: Database, sort: type[F], key: str) -> F | None:
    rows = database.rows(CURRENT.where(fact.c.key == key), {"sort": sort.sort, "seen": LATEST})
    return decoded(sort, rows)[0] if rows else None


def history(database: Database, sort: type[F], *, key: str | None = None, limit: int = 200) -> list[tuple[datetime, F]]:
    """Every version, newest first, with the time it became known."""
    query = select(fact.c.payload, fact.c.entry_id, fact.c.file_row, write.c.known_at).join_from(fact, write)
    query = query.where(fact.c.sort == sort.sort, *([fact.c.key == key] if key is not None else []))
    rows: Sequence[Any] = database.rows(query.order_by(fact.c.id.desc()).limit(limit))
    return [(row.known_at, found) for row, found in zip(rows, decoded(sort, rows), strict=True)]


def days_held(database: Database, sort: type[Fact], name: str, first: date, last: date) -> set[date]:
    query = (
        select(fact.c.day)
        .distinct()
        .where(fact.c.sort == sort.sort, fact.c.topic == name, fact.c.day.between(first, last))
    )
    return {row.day for row in database.rows(query)}


def newest_day(database: Database, kind: str) -> date | None:
    """The latest date that a source or desk table has supplied."""
    return database.scalar(select(func.max(write.c.last_day)).where(write.c.kind == kind))
