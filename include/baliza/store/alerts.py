"""The alerts' outbox. An alert is stored once for its key, and delivered apart from that."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, exists, select

from baliza.store.database import Database, insert_row, now
from baliza.store.tables import alert, delivery

_LEASE = timedelta(minutes=5)
_SETTLED = ("sent", "no route")


class Alert(NamedTuple):
    key: str
    kind: str
    title: str
    body: str


class StoredAlert(NamedTuple):
    id: int
    raised_at: datetime
    kind: str
    title: str
    body: str
    state: str | None


_state = select(delivery.c.state).where(delivery.c.alert_id == alert.c.id).order_by(delivery.c.id.desc()).limit(1)
_ALERTS = select(alert.c.id, alert.c.raised_at, alert.c.kind, alert.c.title, alert.c.body, _state.scalar_subquery())
_UNSETTLED = ~exists().where(delivery.c.alert_id == alert.c.id, delivery.c.state.in_(_SETTLED))


def raise_alert(connection: Connection, new: Alert, digest: str) -> None:
    """A non-empty `digest` names the backfill that the alert waits for."""
    if not connection.scalar(select(alert.c.id).where(alert.c.key == new.key)):
        insert_row(connection, alert, raised_at=now(), digest=digest, **new._asdict())


def waiting_digests(database: Database) -> list[str]:
    return [row.digest for row in database.rows(select(alert.c.digest).distinct().where(_UNSETTLED))]


def claim(database: Database, digest: str) -> list[StoredAlert]:
    """Take the undelivered alerts that no other sender is working on."""
    if digest not in waiting_digests(database):
        return []
    with database.writing() as connection:
        last_try = (
            select(delivery.c.at).where(delivery.c.alert_id == alert.c.id).order_by(delivery.c.id.desc()).limit(1)
        )
        rows = connection.execute(
            _ALERTS.add_columns(last_try.scalar_subquery())
            .where(alert.c.digest == digest, _UNSETTLED)
            .order_by(alert.c.id)
        )
        free = []
        for *cells, tried_at in rows:
            stored = StoredAlert._make(cells)
            if stored.state != "sending" or now() - tried_at > _LEASE:
                free.append(stored)
        for each in free:
            insert_row(connection, delivery, alert_id=each.id, at=now(), state="sending")
    return free


def mark(database: Database, alerts: Sequence[StoredAlert], state: str) -> None:
    with database.writing() as connection:
        for each in alerts:
            insert_row(connection, delivery, alert_id=each.id, at=now(), state=state)


def recent(database: Database, limit: int) -> list[StoredAlert]:
    return [StoredAlert(*row) for row in database.rows(_ALERTS.order_by(alert.c.id.desc()).limit(limit))]
