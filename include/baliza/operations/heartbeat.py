"""Tells a monitor outside that the scheduler still runs tasks. The monitor alerts when it hears nothing."""

import requests

from baliza.operations import checkpoints
from baliza.store.alerts import Alert, recover
from baliza.store.database import now
from baliza.workspace import Workspace

_FAULT = "heartbeat"
_TIMEOUT_SECONDS = 20


def _failure(url: str) -> str:
    """Why the ping failed, if it did. Never the URL, which is the monitor's secret."""
    try:
        reply = requests.get(url, timeout=_TIMEOUT_SECONDS)
    except requests.RequestException as error:
        return type(error).__name__
    return "" if reply.ok else f"HTTP {reply.status_code}"


def beat(workspace: Workspace) -> None:
    checkpoints.write(workspace, checkpoints.WATCHED, now())
    url = workspace.settings.heartbeat_url
    if url and (cause := _failure(url)):
        body = f"Cause: {cause}\nWhat to do: Check BALIZA_HEARTBEAT_URL, and the monitor behind it."
        workspace.alert(Alert(_FAULT, "heartbeat", "the heartbeat does not reach its monitor", body, lasting=True))
    else:
        recover(workspace.database, _FAULT)
