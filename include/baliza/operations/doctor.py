"""Checks a deployment without changing its store, and says what to fix."""

import secrets
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from baliza.errors import BalizaError, FetchError, FileError
from baliza.ingest import alert_texts
from baliza.ingest.fetching import downloads
from baliza.ingest.loading import parsed_rows
from baliza.ingest.quarantine import quarantined
from baliza.kinds import sources_in_use
from baliza.messages import Text, counted_message, joined, lines, message
from baliza.pricing.gas.exposure import exposure_notes
from baliza.pricing.gas.terms import stored_contracts
from baliza.publish import alerts
from baliza.quality.expiring_tables import ending_tables
from baliza.sources.declaration import Source
from baliza.sources.http import NO_CONTACT, Absence, Client, RequestHistory
from baliza.store.folders import Folder
from baliza.workspace import Workspace

_SAMPLED = timedelta(days=35)
_SETTINGS = message("doctor-subject-settings", "settings")
_CATALOG = message("doctor-subject-catalog", "catalog")
_STORE = message("doctor-subject-store", "store")
_CONTRACTS = message("doctor-subject-contracts", "contracts")
_ALERT_ROUTE = message("doctor-subject-alert-route", "alert route")
_CONTACT = message("doctor-subject-contact", "contact")
_FOLDERS = {
    "archive": message("doctor-subject-archive", "archive"),
    "inbox": message("doctor-subject-inbox", "inbox"),
    "output": message("doctor-subject-output", "output"),
}
_STATES = {
    "ok": message("doctor-state-ok", "ok"),
    "warning": message("doctor-state-warning", "warning"),
    "failed": message("doctor-state-failed", "failed"),
}


class Diagnosis(NamedTuple):
    subject: Text
    state: str  # ok, warning or failed
    detail: Text

    @property
    def state_text(self) -> Text:
        return _STATES[self.state]


class _Caution(BalizaError):
    """Raised by a check that finds something worth fixing, though Baliza still works."""


def _settings(workspace: Workspace) -> Text:
    Client(workspace.settings, "", "https://example.invalid")
    settings = workspace.settings
    return message(
        "doctor-settings",
        "home {home}, sign-off {sign_off}, language {language}",
        home=str(settings.home),
        sign_off=settings.sign_off,
        language=settings.language,
    )


def _catalog(workspace: Workspace) -> Text:
    catalog = workspace.catalog
    return message(
        "doctor-catalog",
        "version {version}, reports {reports}",
        version=catalog.version,
        reports=joined(catalog.enabled_reports),
    )


def _store(workspace: Workspace) -> Text:
    with workspace.database.writing():
        pass
    if stopped := quarantined(workspace):
        raise _Caution(
            counted_message(
                "doctor-in-quarantine",
                "{count} batch is in quarantine. See `baliza quarantine`.",
                "{count} batches are in quarantine. See `baliza quarantine`.",
                count=len(stopped),
            )
        )
    return counted_message(
        "doctor-store",
        "{store}, {count} entry",
        "{store}, {count} entries",
        count=workspace.database.latest_write(),
        store=workspace.database.label,
    )


def _folder(folder: Folder) -> Text:
    name = f".doctor-{secrets.token_hex(4)}"
    folder.write(name, b"")
    folder.remove(name)
    return message("doctor-folder", "{folder} can be written", folder=folder.url)


def _alert_route(workspace: Workspace, send: bool) -> Text:
    url = workspace.settings.alert_url
    if not url:
        raise _Caution(
            message(
                "doctor-no-alert-route",
                "BALIZA_ALERT_URL is not set, so alerts are stored and nobody is told. Set it to an Apprise URL.",
            )
        )
    if alerts.route_of(url) is None:
        raise BalizaError(
            message(
                "doctor-unknown-alert-route", "BALIZA_ALERT_URL is not a URL that Apprise knows. See docs/alerts.md."
            )
        )
    if not send:
        return message("doctor-alert-route-valid", "the URL is valid; nothing was sent")
    title = workspace.language.say("[Baliza] Test message")
    body = workspace.language.say("`baliza doctor` sent this to check the alert route.")
    if not alerts.send(url, title, body):
        raise BalizaError(
            message(
                "doctor-test-alert-refused",
                "the test message was not accepted. Check the host, port and credentials in BALIZA_ALERT_URL.",
            )
        )
    return message("doctor-test-alert-sent", "a test message was sent")


def _contact(workspace: Workspace) -> Text:
    if not workspace.settings.contact:
        raise _Caution(NO_CONTACT)
    return workspace.settings.contact


def _source(workspace: Workspace, source: Source) -> Text:
    if source.feed is None:
        folder = f"{workspace.inbox.url}/{source.name}"
        return message("doctor-source-by-hand", "loaded by hand: drop its files in {folder}", folder=folder)
    files = rows = 0
    absences = []
    memory = RequestHistory(workspace.archive.folder, source.name, workspace.today)  # read, and never saved
    try:
        for download in downloads(workspace, source.name, workspace.today - _SAMPLED, workspace.today, memory):
            if isinstance(download, Absence):
                absences.append(alert_texts.absence_text(workspace, source.name, download))
                continue
            files += 1
            name = download.name
            rows += len(parsed_rows(workspace, source, name, download.content))
    except FetchError as error:
        advice = alert_texts.fetch_advice(workspace, source.name, error)
        raise BalizaError(joined([error.reason, advice], ". ")) from error
    except FileError as error:
        raise BalizaError(
            message(
                "doctor-download-unreadable",
                "{name} cannot be read ({problem}). The publisher may have changed its layout.",
                name=name,
                problem=error.problems[0].text,
            )
        ) from error
    if not rows:
        raise _Caution(
            message(
                "doctor-source-empty",
                "it answered, with no rows since {day}. Check its address.",
                day=workspace.today - _SAMPLED,
            )
        )
    if absences:
        raise _Caution(lines(absences))
    fetched = counted_message("doctor-files-fetched", "{count} file fetched", "{count} files fetched", count=files)
    parsed = counted_message("doctor-rows-parsed", "{count} row parsed", "{count} rows parsed", count=rows)
    return joined([fetched, parsed])


def _diagnosis(subject: Text, check: Callable[[], Text]) -> Diagnosis:
    try:
        return Diagnosis(subject, "ok", check())
    except BalizaError as error:
        return Diagnosis(subject, "warning" if isinstance(error, _Caution) else "failed", error.reason)


def diagnose(workspace: Workspace, *, offline: bool) -> Iterator[Diagnosis]:
    """Yields a diagnosis for each part of the deployment and, unless offline, for each source in use."""
    settings = _diagnosis(_SETTINGS, partial(_settings, workspace))
    catalog = _diagnosis(_CATALOG, partial(_catalog, workspace))
    yield from (settings, catalog)
    if catalog.state != "failed":
        for switch in workspace.catalog.retired_switches:
            detail = message(
                "doctor-retired-switch",
                "An override sets the retired switch {switch}. It still works. Remove it to use today's rule.",
                switch=switch,
            )
            yield Diagnosis(_CATALOG, "warning", detail)
        for end in ending_tables(workspace.catalog, workspace.today):
            yield Diagnosis(_CATALOG, "warning", joined([end.title, end.advice], ". "))
    store = _diagnosis(_STORE, partial(_store, workspace))
    yield store
    if "failed" not in (catalog.state, store.state):
        contracts = stored_contracts(workspace.snapshot(workspace.today, workspace.today))
        yield from (Diagnosis(_CONTRACTS, "warning", note) for note in exposure_notes(workspace.catalog, contracts))
    for name, subject in _FOLDERS.items():
        yield _diagnosis(subject, partial(_folder, Folder(workspace.settings.folder_url(name))))
    yield _diagnosis(_ALERT_ROUTE, partial(_alert_route, workspace, not offline))
    if not workspace.settings.simulated:
        yield _diagnosis(_CONTACT, partial(_contact, workspace))
    if not offline and "failed" not in (settings.state, catalog.state):
        for source in sources_in_use(workspace.catalog):
            yield _diagnosis(source.name, partial(_source, workspace, source))
