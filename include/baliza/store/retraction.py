"""Withdraws a file's facts by appending rows. Each fact becomes what it would be had the file never come."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace
from sqlalchemy import Connection, bindparam, select

from baliza.records.fact import Fact
from baliza.store import facts
from baliza.store.database import Database, insert_many
from baliza.store.facts import GONE, Repeat
from baliza.store.tables import fact, file_act, write

F = TypeVar("F", bound=Fact)
Repeats = Iterable[tuple[int, Sequence[Repeat]]]  # each load's write, and the facts that its file repeated
_COLUMNS = ("entry_id", "sort", "topic", "key", "day", "file_row", "replaces", "origin_id", "payload")


class Reversal(NamedTuple):
    """A current fact, and the version to put in its place."""

    standing: Any
    version: Any | None  # none if no other file gave the fact
    origin_id: int | None  # the write whose file gave that version
    row: int


class _Claim(NamedTuple):
    """The version of a fact that one write gave or repeated."""

    write_id: int
    version: Any
    row: int


def writes_of(database: Database, file_ids: Iterable[int]) -> set[int]:
    return {row.id for row in database.rows(select(write.c.id).where(write.c.file_id.in_(set(file_ids))))}


def _withdrawn_writes(database: Database) -> set[int]:
    withdrawn = database.rows(select(file_act.c.file_id).where(file_act.c.act == "withdraw"))
    return writes_of(database, (row.file_id for row in withdrawn))


def _histories(database: Database, write_ids: set[int]) -> list[list[Any]]:
    """Returns every version, oldest first, of each fact whose current version came from one of these writes."""
    standing = select(fact.c.sort, fact.c.key).where(facts.ORIGIN.in_(write_ids), facts.stands(fact, facts.LATEST))
    keys_by_sort = defaultdict(list)
    for row in database.rows(standing):
        keys_by_sort[row.sort].append(row.key)
    histories = defaultdict(list)
    for sort, keys in keys_by_sort.items():
        for version in facts.versions(database, sort, keys):
            histories[sort, version.key].append(version)
    return list(histories.values())


def _claims(versions: Mapping[int, Any], repeats: Repeats, withdrawn: set[int]) -> list[_Claim]:
    """Lists each time that a file which is not withdrawn gave or repeated one of these versions."""
    claims = [
        _Claim(version.entry_id, version, version.file_row)
        for version in versions.values()
        if version.payload != GONE and version.origin_id is None
    ]
    for write_id, repeated in repeats:
        claims += [_Claim(write_id, versions[each.fact_id], each.row) for each in repeated if each.fact_id in versions]
    return [claim for claim in claims if claim.write_id not in withdrawn]


def reversals(database: Database, write_ids: set[int], repeats: Repeats) -> list[Reversal]:
    """Finds what replaces each fact of these writes: the version in the latest remaining file.

    A file counts even if it only repeated what was already stored.
    """
    withdrawn = _withdrawn_writes(database) | write_ids
    histories = _histories(database, write_ids)
    versions = {version.id: version for history in histories for version in history}
    claims = sorted(_claims(versions, repeats, withdrawn), key=lambda claim: claim.write_id)
    latest = {(claim.version.sort, claim.version.key): claim for claim in claims}
    found = []
    for *_, standing in histories:
        claim = latest.get((standing.sort, standing.key))
        if claim is None:
            found.append(Reversal(standing, version=None, origin_id=None, row=0))
        elif facts.origin_of(claim.version) in withdrawn:
            found.append(Reversal(standing, claim.version, origin_id=claim.write_id, row=claim.row))
        else:
            version = claim.version
            found.append(Reversal(standing, version, origin_id=facts.origin_of(version), row=version.file_row))
    return found


def keys_given_by(database: Database, write_ids: set[int], sort: type[Fact]) -> set[str]:
    """Returns the keys of which these writes' files gave any version."""
    return {
        row.key
        for row in database.rows(select(fact.c.key).where(fact.c.sort == sort.sort, facts.ORIGIN.in_(write_ids)))
    }


def remaining_claims(
    database: Database, write_ids: set[int], sort: type[F], keys: Sequence[str], repeats: Repeats
) -> list[F]:
    """Returns what each other file that is not withdrawn said of these keys, in the order of the loads."""
    rows = {row.id: row for row in facts.versions(database, sort.sort, keys) if row.payload != GONE}
    claims = _claims(rows, repeats, withdrawn=_withdrawn_writes(database) | write_ids)
    return [
        replace(facts.version_in(sort, claim.version), write_id=claim.write_id, row=claim.row)
        for claim in sorted(claims, key=lambda claim: (claim.write_id, claim.row))
    ]


def rewrite(connection: Connection, write_id: int, sort: type[Fact], histories: Mapping[str, Sequence[Fact]]) -> None:
    """Withdraws each of these facts, and gives it these versions, each from the write that it names."""
    standing = select(fact).where(
        fact.c.sort == sort.sort, fact.c.key.in_(bindparam("keys", expanding=True)), facts.stands(fact, facts.LATEST)
    )

    def standing_rows(keys: Sequence[str]) -> dict[str, Any]:
        return {row.key: row for lot in facts.in_lots(keys) for row in connection.execute(standing, {"keys": lot})}

    gone = [Reversal(row, version=None, origin_id=None, row=0) for row in standing_rows(list(histories)).values()]
    append(connection, write_id, gone)
    # Each version names the row that it replaces, so they go in a round at a time.
    for position in range(max(map(len, histories.values()), default=0)):
        versions = [each[position] for each in histories.values() if position < len(each)]
        replaced = {key: row.id for key, row in standing_rows([each.key for each in versions]).items()}
        rows = [
            (
                write_id,
                sort.sort,
                each.topic,
                each.key,
                each.day.isoformat(),
                each.row,
                replaced.get(each.key),
                each.write_id,
                facts.encoded(each),
            )
            for each in versions
        ]
        insert_many(connection, fact, _COLUMNS, rows)


def days_reversed(found: Iterable[Reversal]) -> set[date]:
    return {version.day for each in found for version in (each.standing, each.version) if version}


def append(connection: Connection, write_id: int, found: Sequence[Reversal]) -> None:
    rows = []
    for standing, version, origin_id, row in found:
        place = version or standing
        payload = version.payload if version else GONE
        day = place.day.isoformat()
        rows.append((write_id, place.sort, place.topic, place.key, day, row, standing.id, origin_id, payload))
    insert_many(connection, fact, _COLUMNS, rows)
