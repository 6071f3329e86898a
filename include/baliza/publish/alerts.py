"""Sends what is waiting in the outbox as one message, through Apprise."""

import logging
import re
from collections.abc import Sequence
from typing import Any

from baliza.store import alerts as outbox
from baliza.store.alerts import StoredAlert
from baliza.store.database import Database

_IN_FULL = 15
_MENTION = re.compile(r"@(?=\w)|<(?=[!@#/a-zA-Z])")
log = logging.getLogger(__name__)


def message_of(alerts: Sequence[StoredAlert], digest: str, simulated: bool = False) -> tuple[str, str]:
    if len(alerts) == 1 and not digest:
        title, body = alerts[0].title, alerts[0].body
    else:
        count = f"{len(alerts)} alert{'s' * (len(alerts) > 1)}"
        title = f"Backfill of {digest}: {count}" if digest else f"{count}: {alerts[0].title}"
        parts = [f"{alert.title}\n{alert.body}" for alert in alerts[:_IN_FULL]] + [
            alert.title for alert in alerts[_IN_FULL:100]
        ]
        body = "\n\n".join(parts + ["`baliza alerts` lists them all."] * (len(alerts) > _IN_FULL))
    prefix = "[Baliza, simulated]" if simulated else "[Baliza]"
    # A file's name or cell must not add a mail header, page a channel, or become markup.
    inert = [_MENTION.sub(lambda mark: f"{mark[0]}\u200b", text) for text in (" ".join(title.split())[:200], body)]
    return f"{prefix} {inert[0]}", inert[1]


def route_of(url: str) -> Any:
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
    state = (
        "no route" if not url else "sent" if send(url, *message_of(alerts, digest, database.simulated)) else "failed"
    )
    outbox.mark(database, alerts, state)
    if state == "failed":
        log.warning(
            "The alert route is down or BALIZA_ALERT_URL is wrong. %d alerts are kept, and will be sent again.",
            len(alerts),
        )
    return len(alerts) * (state == "sent")
