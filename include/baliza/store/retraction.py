"""Withdraws a file's facts by appending rows. Each fact becomes what it would be had the file never come."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from baliza.store import facts
from baliza.store.database import Database, insert_many
from baliza.store.facts import GONE, Repeat
from baliza.store.tables import fact, file_act, write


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


def _origin(version: Any) -> int:
    return version.origin_id or version.entry_id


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


def reversals(
    database: Database, write_ids: set[int], repeats: Iterable[tuple[int, Sequence[Repeat]]]
) -> list[Reversal]:
    """Finds what replaces each fact of these writes: the version in the latest remaining file.

    A file counts even if it only repeated what was already stored.
    """
    withdrawn = _withdrawn_writes(database) | write_ids
    histories = _histories(database, write_ids)
    versions = {version.id: version for history in histories for version in history}
    latest: dict[tuple[str, str], _Claim] = {}

    def consider(claim: _Claim) -> None:
        name = (claim.version.sort, claim.version.key)
        if claim.write_id not in withdrawn and (name not in latest or latest[name].write_id < claim.write_id):
            latest[name] = claim

    for version in versions.values():
        if version.payload != GONE and version.origin_id is None:
            consider(_Claim(version.entry_id, version, version.file_row))
    for write_id, repeated in repeats:
        for repeat in repeated:
            if repeat.fact_id in versions:
                consider(_Claim(write_id, versions[repeat.fact_id], repeat.row))
    found = []
    for *_, standing in histories:
        claim = latest.get((standing.sort, standing.key))
        if claim is None:
            found.append(Reversal(standing, version=None, origin_id=None, row=0))
        elif _origin(claim.version) in withdrawn:
            found.append(Reversal(standing, claim.version, origin_id=claim.write_id, row=claim.row))
        else:
            version = claim.version
            found.append(Reversal(standing, version, origin_id=_origin(version), row=version.file_row))
    return found


def days_reversed(found: Iterable[Reversal]) -> set[date]:
    return {version.day for each in found for version in (each.standing, each.version) if version}


def append(connection: Connection, write_id: int, found: Sequence[Reversal]) -> None:
    columns = ("entry_id", "sort", "topic", "key", "day", "file_row", "replaces", "origin_id", "payload")
    rows = []
    for standing, version, origin_id, row in found:
        place = version or standing
        payload = version.payload if version else GONE
        day = place.day.isoformat()
        rows.append((write_id, place.sort, place.topic, place.key, day, row, standing.id, origin_id, payload))
    insert_many(connection, fact, columns, rows)
