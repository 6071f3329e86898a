"""Sends what is waiting in the outbox as one message, through Apprise."""

import logging
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from baliza.store import alerts as outbox
from baliza.store.alerts import StoredAlert
from baliza.store.database import Database

_IN_FULL = 15
_LISTED = 100
_MENTION = re.compile(r"@(?=\w)|<(?=[!@#/a-zA-Z])")
log = logging.getLogger(__name__)


class Message(NamedTuple):
    title: str
    body: str


def _inert(text: str) -> str:
    """A file's name or cell must not page a channel, or become markup."""
    return _MENTION.sub(lambda mark: f"{mark.group()}\u200b", text)


def _worded(alerts: Sequence[StoredAlert], digest: str) -> Message:
    if len(alerts) == 1 and not digest:
        return Message(alerts[0].title, alerts[0].body)
    count = "1 alert" if len(alerts) == 1 else f"{len(alerts)} alerts"
    title = f"Backfill of {digest}: {count}" if digest else f"{count}: {alerts[0].title}"
    parts = [f"{alert.title}\n{alert.body}" for alert in alerts[:_IN_FULL]]
    if len(alerts) > _IN_FULL:
        parts += [alert.title for alert in alerts[_IN_FULL:_LISTED]]
        parts.append("`baliza alerts` lists them all.")
    return Message(title, "\n\n".join(parts))


def message_of(alerts: Sequence[StoredAlert], digest: str, simulated: bool = False) -> Message:
    """One message for them all. `digest` names the backfilled DAG that raised them, if one did."""
    message = _worded(alerts, digest)
    prefix = "[Baliza, simulated]" if simulated else "[Baliza]"
    title = " ".join(message.title.split())[:200]  # a line break would add a mail header
    return Message(f"{prefix} {_inert(title)}", _inert(message.body))


def route_of(url: str) -> Any:
    """Apprise set up for the URL, or None if it does not know the URL's form."""
    import apprise

    route = apprise.Apprise()
    return route if route.add(url) else None


def send(url: str, title: str, body: str) -> bool:
    route = route_of(url)
    return bool(route and route.notify(title=title, body=body, body_format="text"))


def deliver(database: Database, url: str, digest: str = "") -> int:
    """Returns how many alerts went out. Those that did not are tried again by the next delivery."""
    alerts = outbox.claim(database, digest)
    if not alerts:
        return 0
    if not url:
        outbox.mark(database, alerts, "no route")
        return 0
    message = message_of(alerts, digest, database.simulated)
    if send(url, message.title, message.body):
        outbox.mark(database, alerts, "sent")
        return len(alerts)
    outbox.mark(database, alerts, "failed")
    log.warning(
        "The alert route is down or BALIZA_ALERT_URL is wrong. %d alerts are kept, and will be sent again.", len(alerts)
    )
    return 0
