"""Keeps each load's receipt, and which stored facts its file repeated."""

import base64
import zlib
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import msgspec
from sqlalchemy import Connection, func, select

from baliza.store.database import Database, insert_row
from baliza.store.facts import Repeat
from baliza.store.tables import gate_result, raw_file, receipt, write


def _steps(numbers: list[int]) -> list[int]:
    return [later - earlier for earlier, later in pairwise([0, *numbers])]


def _packed(repeats: Sequence[Repeat]) -> str:
    """Packs repeats as compressed differences. A daily download repeats years of facts, which shrink to a few bytes."""
    if not repeats:
        return ""
    steps = (_steps([each.fact_id for each in repeats]), _steps([each.row for each in repeats]))
    return base64.b64encode(zlib.compress(msgspec.json.encode(steps))).decode()


def _unpacked(text: str) -> list[Repeat]:
    id_steps, row_steps = msgspec.json.decode(zlib.decompress(base64.b64decode(text)))
    return list(map(Repeat, accumulate(id_steps), accumulate(row_steps)))


def keep(
    connection: Connection, document: str, *, gate_id: int, write_id: int | None, repeats: Sequence[Repeat]
) -> None:
    insert_row(connection, receipt, gate_id=gate_id, entry_id=write_id, document=document, repeats=_packed(repeats))


def documents(database: Database, *conditions: Any, limit: int | None = None) -> list[str]:
    """Returns receipts as JSON, newest first. The conditions may be on the receipt or its gate result."""
    query = select(receipt.c.document).join_from(receipt, gate_result).where(*conditions)
    return [row.document for row in database.rows(query.order_by(receipt.c.id.desc()).limit(limit))]


def loaders_of(database: Database, write_id: int) -> set[str]:
    """Names a write's author and, if it released a file from quarantine, whoever loaded that file."""
    ((author, file_id, known_at),) = database.rows(
        select(write.c.author, write.c.file_id, write.c.known_at).where(write.c.id == write_id)
    )
    if file_id is None:
        return {author}
    loads = documents(database, gate_result.c.file_id == file_id, gate_result.c.checked_at <= known_at)
    return {author, *(msgspec.json.decode(document).get("author", "") for document in loads)}


def all_repeats(database: Database) -> Iterator[tuple[int, list[Repeat]]]:
    """Each load's write, and the facts that its file repeated."""
    query = select(receipt.c.entry_id, receipt.c.repeats).where(receipt.c.repeats != "")
    for row in database.rows(query):
        yield row.entry_id, _unpacked(row.repeats)


def of_loads_by_hand(database: Database) -> Sequence[Any]:
    """Returns the receipt and the origin of each file that was not fetched. A release is no load."""
    query = select(receipt.c.document, raw_file.c.origin).join_from(receipt, gate_result)
    query = query.join(raw_file, raw_file.c.id == gate_result.c.file_id).outerjoin(
        write, write.c.id == receipt.c.entry_id
    )
    return database.rows(query.where(~raw_file.c.fetched, func.coalesce(write.c.reason, "") == ""))
