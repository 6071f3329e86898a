"""Sends the alerts that wait in the outbox as one message, through Apprise."""

import logging
import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from baliza.publish.language import Language
from baliza.store import alerts as outbox
from baliza.store.alerts import StoredAlert
from baliza.store.database import Database

_IN_FULL = 15
_LISTED = 100
_LONGEST_TITLE = 200
_LONGEST_BODY = 30_000  # bytes
_SHORT_BODY = 500  # bytes, for a route that refuses what Apprise thinks it takes
_SHORTEST_BODY = 100  # bytes: room for the notice that a message was shortened
_MENTION = re.compile(r"@(?=\w)|<(?=[!@#/a-zA-Z])")
log = logging.getLogger(__name__)


class Worded(NamedTuple):
    """An alert, or several as one, in the reader's language."""

    title: str
    body: str


def _inert(text: str) -> str:
    """Breaks up @mentions and tags, so that text from a file cannot notify a whole channel or become markup."""
    return _MENTION.sub(lambda mark: f"{mark.group()}\u200b", text)


def _size(text: str) -> int:
    return len(text.encode())


def _cut(text: str, room: int) -> str:
    return text.encode()[: max(room, 0)].decode(errors="ignore")


def _shortened(body: str, room: int, language: Language) -> str:
    """Cuts a body to `room` bytes. The last line says what to do, so it is kept if it fits."""
    if _size(body) <= room:
        return body
    _, _, last_line = body.rpartition("\n")
    notice = language.say("This message was shortened: `baliza alerts` has it whole.")
    ending = f"…\n{last_line}\n{notice}"
    if _size(ending) > room * 2 // 3:
        ending = f"…\n{notice}"
    return _cut(_cut(body, room - _size(ending)) + ending, room)


def _title(alerts: Sequence[StoredAlert], digest: str, language: Language) -> str:
    count = len(alerts)
    if digest:
        return language.counted(
            count, "Backfill of {dag}: {count} alert", "Backfill of {dag}: {count} alerts", dag=digest
        )
    if count == 1:
        return language.render(alerts[0].title)
    return language.say("{count} alerts: {first}", count=count, first=alerts[0].title)


def _body(alerts: Sequence[Worded], digest: str, room: int, language: Language) -> str:
    """Gives as many alerts in full as fit in `room` bytes, and only the titles of the rest."""
    if len(alerts) == 1 and not digest:
        return _shortened(_inert(alerts[0].body), room, language)
    for in_full in range(min(len(alerts), _IN_FULL), -1, -1):
        parts = [f"{alert.title}\n{alert.body}" for alert in alerts[:in_full]]
        if in_full < len(alerts):
            parts.append("\n".join(alert.title for alert in alerts[in_full:]))
            parts.append(language.say("`baliza alerts` lists them all."))
        body = _inert("\n\n".join(parts))
        if _size(body) <= room:
            break
    return _shortened(body, room, language)


def message_of(
    alerts: Sequence[StoredAlert],
    digest: str,
    language: Language,
    *,
    simulated: bool = False,
    room: int = _LONGEST_BODY,
) -> Worded:
    """Words the alerts as one message, with a body of at most `room` bytes. `digest` names a backfilled DAG."""
    prefix = language.say("[Baliza, simulated]") if simulated else "[Baliza]"
    title = " ".join(_title(alerts, digest, language).split())  # a line break would add a mail header
    shown = [Worded(language.render(each.title), language.render(each.body)) for each in alerts[:_LISTED]]
    return Worded(f"{prefix} {_inert(title[:_LONGEST_TITLE])}", _body(shown, digest, room, language))


def route_of(url: str) -> Any:
    """Sets Apprise up for the URL. Returns None if Apprise does not know the URL's form."""
    import apprise

    route = apprise.Apprise()
    return route if route.add(url) else None


def send(url: str, title: str, body: str) -> bool:
    route = route_of(url)
    return bool(route and route.notify(title=title, body=body, body_format="text"))


def _room_on(url: str, title: str) -> int:
    """Returns the longest body that the route says it takes, less the title, which many routes count."""
    limits = [service.body_maxlen - _size(title) - 2 for service in route_of(url) or ()]
    return max(min([_LONGEST_BODY, *limits]), _SHORTEST_BODY)


def _send_as_it_fits(
    url: str, alerts: Sequence[StoredAlert], digest: str, *, simulated: bool, language: Language
) -> bool:
    worded = partial(message_of, alerts, digest, language, simulated=simulated)
    whole = worded(room=_room_on(url, worded().title))
    if send(url, whole.title, whole.body):
        return True
    if _size(whole.body) <= _SHORT_BODY:
        return False
    # Apprise does not say why a route refused. If size was the cause, only a shorter message can ever go out.
    short = worded(room=_SHORT_BODY)
    return send(url, short.title, short.body)


def deliver(database: Database, url: str, digest: str, language: Language) -> int:
    """Sends the waiting alerts and returns how many went out. Unsent alerts wait for the next delivery."""
    if not url:
        if unseen := outbox.untried(database, digest):
            outbox.mark(database, unseen, "no route")  # not shown
        return 0
    alerts = outbox.claim(database, digest)
    if not alerts:
        return 0
    if _send_as_it_fits(url, alerts, digest, simulated=database.simulated, language=language):
        outbox.mark(database, alerts, "sent")
        return len(alerts)
    outbox.mark(database, alerts, "failed")
    log.warning(
        language.counted(
            len(alerts),
            "The alert route is down or BALIZA_ALERT_URL is wrong. {count} alert is kept, and will be sent again.",
            "The alert route is down or BALIZA_ALERT_URL is wrong. {count} alerts are kept, and will be sent again.",
        )
    )
    return 0
