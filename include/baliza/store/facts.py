"""Writes and reads facts. A changed fact is a new row that names the row it replaces."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any, Generic, NamedTuple, TypeVar

import msgspec
from msgspec.structs import replace
from sqlalchemy import ColumnElement, Connection, Integer, Select, and_, bindparam, exists, func, select

from baliza.records.fact import Fact
from baliza.records.submissions import Submission
from baliza.store.database import Database, insert_many
from baliza.store.tables import fact, file_act, topic, write

F = TypeVar("F", bound=Fact)
S = TypeVar("S", bound=Submission)
LATEST = 2**31 - 1
GONE = ""  # the payload of a row that withdraws a fact
ORIGIN = func.coalesce(fact.c.origin_id, fact.c.entry_id)  # the write whose file gave a version
_KEYS_AT_ONCE = 5000
_encode = msgspec.json.Encoder().encode
_later = fact.alias("later")


def stands(version: Any, seen: Any) -> ColumnElement[bool]:
    """The SQL condition that a row of `fact`, or of an alias of it, was current at the write `seen`."""
    replaced = exists().where(_later.c.replaces == version.c.id, _later.c.entry_id <= seen)
    return and_(version.c.entry_id <= seen, version.c.payload != GONE, ~replaced)


# Selects the facts of one sort that were current at the write `seen`.
CURRENT: Select[Any] = select(fact.c.payload, ORIGIN, fact.c.file_row).where(
    fact.c.sort == bindparam("sort"), stands(fact, bindparam("seen", type_=Integer))
)


def decoded(sort: type[F], rows: Iterable[Sequence[Any]]) -> list[F]:
    decode = msgspec.json.Decoder(sort).decode
    facts = []
    for payload, write_id, file_row, *_ in rows:
        found = decode(payload)
        found.write_id, found.row = write_id, file_row
        facts.append(found)
    return facts


def origin_of(row: Any) -> int:
    """Returns the write whose file gave a row of the table of facts. A withdrawal may have stored it again since."""
    return row.origin_id or row.entry_id


def version_in(sort: type[F], row: Any) -> F:
    """Decodes a whole row of the table of facts."""
    return decoded(sort, [(row.payload, origin_of(row), row.file_row)])[0]


def encoded(found: Fact) -> str:
    return _encode(replace(found, row=0, write_id=0)).decode()


class Revision(NamedTuple):
    """A fact that is new, or that differs from the stored one."""

    fact: Fact
    earlier: Fact | None
    earlier_id: int | None


class Repeat(NamedTuple):
    """A stored fact that a file gives again."""

    fact_id: int
    row: int


class FactChanges(NamedTuple):
    changes: list[Revision]
    repeats: list[Repeat]


def says_the_same(first: Fact, second: Fact) -> bool:
    """Whether two facts differ at most in where they came from."""
    return replace(first, write_id=second.write_id, row=second.row, sheet=second.sheet) == second


def compare(database: Database, facts: Sequence[Fact], seen: int = LATEST) -> FactChanges:
    """Splits facts into those that are new or changed, and those that the store already holds."""
    by_sort: dict[type[Fact], dict[str, Fact]] = defaultdict(dict)
    for each in facts:
        by_sort[type(each)][each.key] = each
    query = CURRENT.add_columns(fact.c.id, fact.c.key).where(fact.c.key.in_(bindparam("keys", expanding=True)))
    found = FactChanges(changes=[], repeats=[])
    for sort, by_key in by_sort.items():
        stored: dict[str, tuple[Fact, int]] = {}
        for keys in in_lots(list(by_key)):
            rows = database.rows(query, {"sort": sort.sort, "seen": seen, "keys": keys})
            stored |= {row.key: (old, row.id) for row, old in zip(rows, decoded(sort, rows), strict=True)}
        for key, new in by_key.items():
            old, old_id = stored.get(key, (None, None))
            if old and old_id and (says_the_same(old, new) or new.adds_nothing_to(old)):
                found.repeats.append(Repeat(old_id, new.row))
            else:
                found.changes.append(Revision(new, old, old_id))
    return found


def repeats_of_earlier(database: Database, facts: Sequence[Fact]) -> list[Repeat]:
    """Finds the stored versions, since replaced, that these facts of one sort give again."""
    if not facts:
        return []
    by_key = {each.key: each for each in facts}
    found = {}
    for row in versions(database, facts[0].sort, list(by_key)):
        given = by_key[row.key]
        if row.payload != GONE and says_the_same(version_in(type(given), row), given):
            found[row.key] = Repeat(row.id, given.row)
    return list(found.values())


def revisions(database: Database, facts: Sequence[Fact]) -> list[Revision]:
    return compare(database, facts).changes


def in_lots(keys: Sequence[str]) -> Iterator[Sequence[str]]:
    return (keys[start : start + _KEYS_AT_ONCE] for start in range(0, len(keys), _KEYS_AT_ONCE))


def versions(database: Database, sort: str, keys: Sequence[str]) -> list[Any]:
    """Returns every stored row with these keys, oldest first. A key's last row is current unless it is GONE."""
    query = select(fact).where(fact.c.sort == sort, fact.c.key.in_(bindparam("keys", expanding=True)))
    rows = [row for lot in in_lots(keys) for row in database.rows(query, {"keys": lot})]
    return sorted(rows, key=lambda row: row.id)


class History(NamedTuple, Generic[F]):
    """The versions of one fact, oldest first. A withdrawal starts them anew."""

    versions: list[F]
    stands: bool  # if it does not, these are the versions that it had when it was withdrawn


def histories(database: Database, sort: type[F], keys: Iterable[str], seen: int = LATEST) -> dict[str, History[F]]:
    found: dict[str, History[F]] = {}
    for row in versions(database, sort.sort, list(keys)):
        if row.entry_id > seen:
            continue
        history = found.get(row.key, History([], stands=False))
        if row.payload == GONE:
            found[row.key] = History(history.versions, stands=False)
        else:
            earlier = history.versions if history.stands else []
            found[row.key] = History([*earlier, version_in(sort, row)], stands=True)
    return found


def key_of_use(first_key: str, use: int) -> str:
    return first_key if use == 1 else f"{first_key}#{use}"


def uses_of(database: Database, sort: type[F], first_keys: Iterable[str]) -> dict[str, list[History[F]]]:
    """Returns, for each id, the history of each submission that has used it: `7`, then `7#2`, and so on."""
    found: dict[str, list[History[F]]] = {first_key: [] for first_key in first_keys}
    unfinished = list(found)
    uses = range(1, 2)
    while unfinished:
        stored = histories(database, sort, {key_of_use(first_key, use) for first_key in unfinished for use in uses})
        for first_key in unfinished:
            for use in uses:
                if (key := key_of_use(first_key, use)) not in stored:
                    break
                found[first_key].append(stored[key])
        unfinished = [first_key for first_key in unfinished if len(found[first_key]) == uses.stop - 1]
        uses = range(uses.stop, uses.stop * 2)
    return found


def bearing_id(database: Database, sort: type[S], submission_id: str) -> list[S]:
    """Returns every current submission with this id, in the order they came."""
    uses = uses_of(database, sort, [submission_id])[submission_id]
    return [use.versions[-1] for use in uses if use.stands and use.versions[-1].id == submission_id]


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
            encoded(new),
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
    """Returns the facts' versions, newest first, each with the time it became known."""
    query = select(fact.c.payload, fact.c.entry_id, fact.c.file_row, write.c.known_at).join_from(fact, write)
    query = query.where(fact.c.sort == sort.sort, fact.c.payload != GONE, fact.c.origin_id.is_(None))
    if key is not None:
        query = query.where(fact.c.key == key)
    rows: Sequence[Any] = database.rows(query.order_by(fact.c.id.desc()).limit(limit))
    return [(row.known_at, found) for row, found in zip(rows, decoded(sort, rows), strict=True)]


def first_versions(database: Database, sort: type[F], keys: Sequence[str]) -> dict[str, F]:
    """Returns each fact as it was first stored, by key."""
    return {
        row.key: version_in(sort, row) for row in reversed(versions(database, sort.sort, keys)) if row.payload != GONE
    }


def days_held(database: Database, sort: type[Fact], name: str, first: date, last: date) -> set[date]:
    query = (
        select(fact.c.day)
        .distinct()
        .where(fact.c.sort == sort.sort, fact.c.topic == name, fact.c.day.between(first, last), stands(fact, LATEST))
    )
    return {row.day for row in database.rows(query)}


def newest_day(database: Database, kind: str) -> date | None:
    """The latest date that a source or desk table has supplied."""
    stores_no_rows = exists().where(file_act.c.entry_id == write.c.id)
    withdrawn = exists().where(file_act.c.file_id == write.c.file_id, file_act.c.act == "withdraw")
    return database.scalar(select(func.max(write.c.last_day)).where(write.c.kind == kind, ~stores_no_rows, ~withdrawn))
