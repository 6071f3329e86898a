"""The alerts' outbox. An alert is stored once for each key, and sent in a later step.

A lasting fault has several alerts under one key: the first, a reminder each day, and a last one on recovery.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, case, exists, func, select

from baliza import clock
from baliza.messages import Text, lines, message
from baliza.store import texts
from baliza.store.database import Database, insert_row
from baliza.store.tables import alert, delivery

_REMINDER = "reminder"
_RECOVERED = "recovered"
_CLOSED = "closed"  # the fault was given up, not mended
_LASTING = "lasting|"
_LEASE = timedelta(minutes=5)
# Under a day, so that a daily run which starts a little earlier than yesterday's still reminds.
_REMIND_AFTER = timedelta(hours=23, minutes=45)


class Alert(NamedTuple):
    key: str
    kind: str
    title: Text
    body: Text
    lasting: bool = False  # if raised again, it gives one reminder a day until `recover` is called with its key


class StoredAlert(NamedTuple):
    id: int
    raised_at: datetime
    kind: str
    title: Text
    body: Text
    state: str | None


class Fault(NamedTuple):
    """A lasting fault that has not recovered."""

    first: Alert
    since: datetime
    last_told: datetime
    stored_key: str  # of its first alert

    @property
    def is_reminder_due(self) -> bool:
        return clock.now() - self.last_told >= _REMIND_AFTER


_state = select(delivery.c.state).where(delivery.c.alert_id == alert.c.id).order_by(delivery.c.id.desc()).limit(1)
_ALERTS = select(alert, _state.scalar_subquery().label("state"))
_UNSENT = ~exists().where(delivery.c.alert_id == alert.c.id, delivery.c.state == "sent")
_FREED = "waiting"  # the delivery state that takes an alert out of its backfill's digest
_is_freed = exists().where(delivery.c.alert_id == alert.c.id, delivery.c.state == _FREED)
_digest = case((_is_freed, ""), else_=alert.c.digest).label("digest")


def _stored(row: Any) -> StoredAlert:
    title = texts.decoded(row.title, row.title_message)
    body = texts.decoded(row.body, row.body_message)
    return StoredAlert(row.id, row.raised_at, kind=row.kind, title=title, body=body, state=row.state)


def _lasting_rows(prefix: str) -> Select[Any]:
    start = f"{_LASTING}{prefix}"
    return _ALERTS.where(func.substr(alert.c.key, 1, len(start)) == start).order_by(alert.c.id)


def _open_among(rows: Iterable[Any]) -> dict[str, Fault]:
    faults: dict[str, Fault] = {}
    for row in rows:
        key, _, _ = row.key.removeprefix(_LASTING).rpartition("|")
        if row.kind in (_RECOVERED, _CLOSED):
            faults.pop(key, None)
        elif key in faults:
            faults[key] = faults[key]._replace(last_told=row.raised_at)
        else:
            stored = _stored(row)
            first = Alert(key, stored.kind, stored.title, stored.body, lasting=True)
            faults[key] = Fault(first, since=row.raised_at, last_told=row.raised_at, stored_key=row.key)
    return faults


def open_faults(database: Database, prefix: str = "") -> dict[str, Fault]:
    """Returns, by key, the lasting faults that have not recovered and whose keys start with `prefix`."""
    return _open_among(database.rows(_lasting_rows(prefix)))


def _open_fault(connection: Connection, key: str) -> Fault | None:
    return _open_among(connection.execute(_lasting_rows(f"{key}|"))).get(key)


def _insert(connection: Connection, new: Alert, digest: str) -> None:
    key = new.key
    if new.lasting:
        number = (connection.scalar(select(func.max(alert.c.id))) or 0) + 1
        key = f"{_LASTING}{key}|{number}"
    insert_row(
        connection,
        alert,
        raised_at=clock.now(),
        digest=digest,
        key=key,
        kind=new.kind,
        title=str(new.title),
        body=str(new.body),
        title_message=texts.encoded(new.title),
        body_message=texts.encoded(new.body),
    )


def _take_out_of_digest(connection: Connection, stored_key: str) -> None:
    """Frees an alert that waits for a backfill's end, because a daily run has now raised it too."""
    if held_back := connection.scalar(select(alert.c.id).where(alert.c.key == stored_key, _digest != "", _UNSENT)):
        insert_row(connection, delivery, alert_id=held_back, at=clock.now(), state=_FREED)


def _raise_lasting(connection: Connection, new: Alert, digest: str) -> None:
    fault = _open_fault(connection, new.key)
    if fault is None:
        _insert(connection, new, digest)
        return
    if not digest:
        _take_out_of_digest(connection, fault.stored_key)
    if fault.is_reminder_due:
        title = message("alert-reminder", "Reminder: {title}", title=new.title)
        lasted = message("alert-has-lasted", "This has lasted since {since}.", since=fault.since)
        _insert(connection, new._replace(kind=_REMINDER, title=title, body=lines([lasted, new.body])), digest)


def raise_alert(connection: Connection, new: Alert, digest: str) -> None:
    """Stores an alert, unless its key is known. With a `digest`, it is not sent until that backfill ends."""
    if new.lasting:
        _raise_lasting(connection, new, digest)
    elif not connection.scalar(select(alert.c.id).where(alert.c.key == new.key)):
        _insert(connection, new, digest)
    elif not digest:
        _take_out_of_digest(connection, new.key)


def recover(database: Database, key: str, digest: str = "") -> bool:
    """Ends a lasting fault with a "recovered" alert, or returns False. It is cheap to call after every success."""
    if key not in open_faults(database, f"{key}|"):
        return False
    with database.writing() as connection:
        if fault := _open_fault(connection, key):
            title = message("alert-recovered", "Recovered: {title}", title=fault.first.title)
            body = message("alert-is-over", "This began on {since}, and is over.", since=fault.since)
            _insert(connection, Alert(key, _RECOVERED, title, body, lasting=True), digest)
    return True


def close(database: Database, key: str, why: Text) -> None:
    """Ends a lasting fault that was not mended, and says why it is over."""
    with database.writing() as connection:
        if fault := _open_fault(connection, key):
            title = message("alert-closed", "Closed: {title}", title=fault.first.title)
            _insert(connection, Alert(key, _CLOSED, title, why, lasting=True), "")


def waiting_digests(database: Database) -> list[str]:
    return [row.digest for row in database.rows(select(_digest).distinct().where(_UNSENT))]


def unsent_count(database: Database) -> int:
    return database.scalar(select(func.count()).select_from(alert).where(_UNSENT))


def untried(database: Database, digest: str) -> list[StoredAlert]:
    """The alerts that no sender has looked at."""
    tried = exists().where(delivery.c.alert_id == alert.c.id)
    return [_stored(row) for row in database.rows(_ALERTS.where(_digest == digest, ~tried))]


def claim(database: Database, digest: str) -> list[StoredAlert]:
    """Marks as "sending", and returns, the unsent alerts that no other sender is working on."""
    if digest not in waiting_digests(database):
        return []
    with database.writing() as connection:
        last_try = (
            select(delivery.c.at).where(delivery.c.alert_id == alert.c.id).order_by(delivery.c.id.desc()).limit(1)
        )
        rows = connection.execute(
            _ALERTS.add_columns(last_try.scalar_subquery().label("tried_at"))
            .where(_digest == digest, _UNSENT)
            .order_by(alert.c.id)
        )
        free = []
        for row in rows:
            if row.state != "sending" or clock.now() - row.tried_at > _LEASE:
                free.append(_stored(row))
        _mark(connection, free, "sending")
    return free


def _mark(connection: Connection, alerts: Sequence[StoredAlert], state: str) -> None:
    if alerts:
        connection.execute(
            delivery.insert(), [{"alert_id": each.id, "at": clock.now(), "state": state} for each in alerts]
        )


def mark(database: Database, alerts: Sequence[StoredAlert], state: str) -> None:
    with database.writing() as connection:
        _mark(connection, alerts, state)


def recent(database: Database, limit: int) -> list[StoredAlert]:
    return [_stored(row) for row in database.rows(_ALERTS.order_by(alert.c.id.desc()).limit(limit))]
