"""The ids of (series, period, field, unit), which keep the price table narrow."""

from collections.abc import Iterable, Mapping

from sqlalchemy import Connection, select

from baliza.records.line import Line, line_of
from baliza.store.database import Database, insert_many
from baliza.store.tables import line


class LineIds:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: dict[int, Line] = {}

    def by_id(self) -> Mapping[int, Line]:
        known = self._known
        if rows := self._database.rows(select(line).where(line.c.id > next(reversed(known), 0)).order_by(line.c.id)):
            # A new dict, because a web request on another thread may be reading the old one.
            self._known = known = known | {line_id: line_of(*cells) for line_id, *cells in rows}
        return known

    def ids(self, connection: Connection, wanted: Iterable[Line]) -> dict[Line, int]:
        """Returns the lines' ids, inserting the new lines. New ids are not cached, as the write may roll back."""
        known = self.by_id()
        ids = {each: number for number, each in known.items()}
        if fresh := sorted(set(wanted) - ids.keys()):
            insert_many(connection, line, ("series", "period", "field", "unit"), fresh)
            added = connection.execute(select(line).where(line.c.id > next(reversed(known), 0)))
            ids |= {Line(row.series, row.period, row.field, row.unit): row.id for row in added}
        return ids
