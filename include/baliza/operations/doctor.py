"""Checks a deployment without changing its store, and says what to fix."""

import secrets
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from baliza.errors import BalizaError, FetchError, FileError
from baliza.ingest import alert_texts
from baliza.ingest.fetching import downloads
from baliza.ingest.kinds import sources_in_use
from baliza.ingest.loading import parsed_rows
from baliza.ingest.quarantine import quarantined
from baliza.operations.expiring_tables import ending_tables
from baliza.publish import alerts
from baliza.sources.declaration import Source
from baliza.sources.http import Client
from baliza.store.folders import Folder
from baliza.workspace import Workspace

_SAMPLED = timedelta(days=35)


class Diagnosis(NamedTuple):
    subject: str
    state: str  # ok, warning or failed
    detail: str


class _Caution(BalizaError):
    """Raised by a check that finds something worth fixing, though Baliza still works."""


def _settings(workspace: Workspace) -> str:
    Client(workspace.settings, "", "https://example.invalid")
    settings = workspace.settings
    return f"home {settings.home}, sign-off {settings.sign_off}, language {settings.language}"


def _catalog(workspace: Workspace) -> str:
    catalog = workspace.catalog
    return f"version {catalog.version}, reports {', '.join(catalog.enabled_reports)}"


def _store(workspace: Workspace) -> str:
    with workspace.database.writing():
        pass
    if stopped := quarantined(workspace):
        raise _Caution(f"{len(stopped)} batches are in quarantine. See `baliza quarantine`.")
    return f"{workspace.database.label}, {workspace.database.latest_write():,} entries"


def _folder(folder: Folder) -> str:
    name = f".doctor-{secrets.token_hex(4)}"
    folder.write(name, b"")
    folder.remove(name)
    return f"{folder.url} can be written"


def _alert_route(workspace: Workspace, send: bool) -> str:
    url = workspace.settings.alert_url
    if not url:
        raise _Caution(
            "BALIZA_ALERT_URL is not set, so alerts are stored and nobody is told. Set it to an Apprise URL."
        )
    if alerts.route_of(url) is None:
        raise BalizaError("BALIZA_ALERT_URL is not a URL that Apprise knows. See docs/alerts.md.")
    if send and not alerts.send(url, "[Baliza] Test message", "`baliza doctor` sent this to check the alert route."):
        raise BalizaError(
            "the test message was not accepted. Check the host, port and credentials in BALIZA_ALERT_URL."
        )
    return "a test message was sent" if send else "the URL is valid; nothing was sent"


def _source(workspace: Workspace, source: Source) -> str:
    if source.feed is None:
        return f"loaded by hand: drop its files in {workspace.inbox.url}/{source.name}"
    files = rows = 0
    try:
        for download in downloads(workspace, source.name, workspace.today - _SAMPLED, workspace.today):
            files += 1
            rows += len(parsed_rows(workspace, source, download.name, download.content))
    except FetchError as error:
        raise BalizaError(f"{error}. {alert_texts.fetch_advice(workspace, source.name, error)}") from error
    except FileError as error:
        raise BalizaError(
            f"{download.name} cannot be read ({error.problems[0]}). The publisher may have changed its layout."
        ) from error
    if not rows:
        raise _Caution(f"it answered, with no rows for the last {_SAMPLED.days} days. Check its address.")
    return f"{files} files fetched, {rows:,} rows parsed"


def _diagnosis(subject: str, check: Callable[[], str]) -> Diagnosis:
    try:
        return Diagnosis(subject, "ok", check())
    except BalizaError as error:
        return Diagnosis(subject, "warning" if isinstance(error, _Caution) else "failed", str(error))


def diagnose(workspace: Workspace, *, offline: bool) -> Iterator[Diagnosis]:
    """Yields a diagnosis for each part of the deployment and, unless offline, for each source in use."""
    settings = _diagnosis("settings", partial(_settings, workspace))
    catalog = _diagnosis("catalog", partial(_catalog, workspace))
    yield from (settings, catalog)
    if catalog.state != "failed":
        for switch in workspace.catalog.retired_switches:
            detail = f"An override sets the retired switch {switch}. It still works. Remove it to use today's rule."
            yield Diagnosis("catalog", "warning", detail)
        for end in ending_tables(workspace.catalog, workspace.today):
            yield Diagnosis("catalog", "warning", f"{end.title}. {end.advice}")
    yield _diagnosis("store", partial(_store, workspace))
    for name in ("archive", "inbox", "output"):
        yield _diagnosis(name, partial(_folder, Folder(workspace.settings.folder_url(name))))
    yield _diagnosis("alert route", partial(_alert_route, workspace, not offline))
    if not offline and "failed" not in (settings.state, catalog.state):
        for source in sources_in_use(workspace.catalog):
            yield _diagnosis(source.name, partial(_source, workspace, source))
