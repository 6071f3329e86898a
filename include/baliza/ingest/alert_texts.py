"""The wording of the alerts of files, gates and downloads: what happened, to which prices, and what to do."""

import hashlib
from collections.abc import Iterable
from datetime import date
from fnmatch import fnmatchcase

from baliza.calendars.days import days_text, span_text
from baliza.errors import BlockedError, FetchError
from baliza.ingest.quarantine_reach import series_about
from baliza.kinds import KINDS, SOURCES, fed_by
from baliza.messages import (
    Advice,
    Reason,
    Text,
    counted_message,
    fingerprint,
    joined,
    lines,
    listed,
    message,
    report_name,
    series_name,
    term,
)
from baliza.pricing.assessment.waiting import HOLDING_KINDS
from baliza.pricing.model.calculator import Calculator
from baliza.quality.expiring_tables import TABLE_REACHES, alert_of_table
from baliza.quality.gate import MAX_ROWS_NAMED
from baliza.records.fact import ALWAYS
from baliza.records.quarantine import StoppedFile
from baliza.sources.http import NO_CONTACT, Absence, HangError
from baliza.store.alerts import Alert
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult
from baliza.workspace import Workspace

_ROWS_SHOWN = 8
_SERIES_SHOWN = 12
WHAT_TO_DO = Reason("what-to-do", "What to do: {advice}")
OF_REPORT = Reason("alert-of-report", "Report: {report}.")
OF_SOURCE = Reason("alert-of-source", "Source: {source}.")
DATES = Reason("alert-dates", "Dates: {days}.")
_LOAD_A_GOOD_FILE = Reason("load-a-good-file-by-command", "Load a good file with `baliza load {kind} FILE`.")
_UPLOAD_A_GOOD_FILE = message("upload-a-good-file", "Upload a good file under Review, Files.")


def prices_affected(series: Iterable[str]) -> Text:
    names = listed(map(series_name, dict.fromkeys(series)), _SERIES_SHOWN)
    if not names:
        return message("no-price-affected", "Prices affected: none.")
    return message("prices-affected", "Prices affected: {series}.", series=names)


def _patterns(calculators: Iterable[Calculator]) -> list[str]:
    return [f"{each.name}.*" if each.family else each.name for each in calculators]


def affected(workspace: Workspace, kind: str) -> Text:
    """The sentence that names the prices built on a kind of file."""
    return prices_affected(_patterns(fed_by(workspace.plan, kind)))


def findings_text(result: GateResult, most: int = _ROWS_SHOWN) -> Text:
    parts: list[Text] = []
    for finding in sorted(result.findings, key=lambda finding: not finding.blocks):
        if finding.blocks:
            heading = message("finding-blocks", "Failed: {found}", found=finding.headline)
        else:
            heading = message("finding-warns", "Warning: {found}", found=finding.headline)
        rows = finding.rows[:most]
        if (rest := finding.count - len(rows)) > 0:
            rows.append(counted_message("and-more-rows", "and {count} more row", "and {count} more rows", count=rest))
        parts.append(joined([heading, *rows], "\n  "))
    return lines(parts)


def _dates_of(result: GateResult) -> Text:
    if not result.first_day or not result.last_day or result.last_day == ALWAYS:
        return ""
    return DATES(days=span_text(result.first_day, result.last_day))


def _heading(file: RawFile, result: GateResult) -> Text:
    title = term(KINDS[file.kind].title)
    source = message("alert-of-file", "Source: {source}, file {file}.", source=title, file=file.name)
    return joined([source, _dates_of(result)], " ")


def _digest(findings: Text) -> str:
    """Stands for the findings in an alert's key, so that the same ones are alerted once."""
    return hashlib.sha256(fingerprint(findings).encode()).hexdigest()


def _of_warned_file(workspace: Workspace, file: RawFile, result: GateResult) -> Alert:
    check = message("check-the-rows", "Check the rows against the source. If they are wrong:")
    mend = Advice(_LOAD_A_GOOD_FILE(kind=file.kind), _UPLOAD_A_GOOD_FILE)
    body = [
        _heading(file, result),
        findings_text(result),
        affected(workspace, file.kind),
        WHAT_TO_DO(advice=joined([check, mend], " ")),
    ]
    title = message("file-has-warnings", "{kind}: {file} was loaded with warnings", kind=file.kind, file=file.name)
    # A download that grows each day brings its old faults again.
    findings = _digest(findings_text(result, MAX_ROWS_NAMED))
    key = f"file|{file.kind}|{findings}" if file.fetched else f"file|{file.id}|warned"
    return Alert(key, "gate", title, lines(body))


def of_warnings(workspace: Workspace, file: RawFile, result: GateResult) -> list[Alert]:
    """The alerts of a file that was stored with warnings. A table of the catalog that has run out has its own."""
    alerts = []
    of_file = []
    for finding in result.findings:
        alert = None
        if TABLE_REACHES.matches(finding.check):
            alert = alert_of_table(workspace.catalog, str(finding.check.arguments["table"]), workspace.today)
        if alert:
            alerts.append(alert)
        else:
            of_file.append(finding)
    if of_file:
        alerts.append(_of_warned_file(workspace, file, result._replace(findings=of_file)))
    return alerts


def _built_on_file(workspace: Workspace, stopped: StoppedFile) -> Text:
    """Names the file's own inputs and what is built on them, where its rows name inputs of the catalog."""
    plan = workspace.plan
    topics = {topic.partition("@")[0] for topic in stopped.subjects if topic}
    inputs = [
        name
        for name, entry in plan.catalog.data.inputs.items()
        if name in topics or (entry.stand_in and topics & {entry.stand_in.fred, entry.stand_in.eia})
    ]
    if not inputs or (stopped.kind in SOURCES and SOURCES[stopped.kind].is_posted):
        return affected(workspace, stopped.kind)
    return prices_affected([*inputs, *_patterns(plan.built_on(set(inputs)))])


def what_waits(workspace: Workspace, stopped: StoppedFile) -> Text:
    """The sentence that says which prices a file in quarantine holds up."""
    if stopped.kind not in HOLDING_KINDS:
        return _built_on_file(workspace, stopped)
    series = listed(map(series_name, series_about(workspace, stopped)), _SERIES_SHOWN)
    if not stopped.days:
        return message(
            "assessments-wait-for-undated-file",
            "Its days cannot be read. Unpublished assessments wait if their period holds the day it came,"
            " {day}: {series}.",
            day=stopped.day,
            series=series,
        )
    return message(
        "assessments-wait-for-file",
        "Unpublished assessments wait if their period holds {days}: {series}.",
        days=days_text(stopped.days_in_doubt),
        series=series,
    )


def _ways_out(workspace: Workspace, stopped: StoppedFile, can_release: bool) -> Advice:
    load = message(
        "stopped-file-commands",
        "Load a good file with `baliza load {kind} FILE`, or drop one in {inbox}/{kind}."
        " To give it up, run `baliza discard {gate} --reason ...`.",
        kind=stopped.kind,
        inbox=workspace.inbox.url,
        gate=stopped.gate,
    )
    release: Text = ""
    if can_release:
        release = message(
            "release-command", "If the data is right, run `baliza release {gate} --reason ...`.", gate=stopped.gate
        )
    decide = message("decide-under-quarantine", "Or decide on this one under Data quality, Quarantine.")
    return Advice(command=joined([load, release], " "), page=joined([_UPLOAD_A_GOOD_FILE, decide], " "))


def of_stopped_file(workspace: Workspace, file: RawFile, stopped: StoppedFile, result: GateResult) -> Alert:
    is_blocked = result.outcome == "blocked"
    if is_blocked:
        title = message("file-is-blocked", "{kind}: {file} is blocked", kind=file.kind, file=file.name)
    else:
        title = message("file-cannot-be-read", "{kind}: {file} cannot be read", kind=file.kind, file=file.name)
    if stopped.in_part:
        days = days_text(stopped.days)
        stored = message("stored-but-for-days", "Days in quarantine: {days}. The rest was stored.", days=days)
    else:
        stored = message("nothing-of-it-stored", "Nothing from it was stored.")
    body = [
        _heading(file, result),
        findings_text(result),
        stored,
        what_waits(workspace, stopped),
        WHAT_TO_DO(advice=_ways_out(workspace, stopped, can_release=is_blocked)),
    ]
    return Alert(f"quarantine|{stopped.gate}", "gate", title, lines(body), lasting=True)


def of_prices(report: str, gate_id: int, result: GateResult) -> Alert:
    if result.stops:
        title = message("price-gate-blocked", "{report}: the price gate blocked prices", report=report)
        command = message(
            "blocked-prices-command",
            "These prices and those built on them are withheld. Mend the input, or run `baliza release {gate}"
            " --reason ...`.",
            gate=gate_id,
        )
        page = message(
            "blocked-prices-page",
            "These prices and those built on them are withheld. Mend the input, or release them under Data quality.",
        )
    else:
        title = message("price-gate-warns", "{report}: the price gate warns", report=report)
        command = message("check-inputs-command", "Check the inputs with `baliza explain`.")
        page = message("check-inputs-page", "Check the inputs in each price's explanation.")
    rows = findings_text(result)
    heading = joined([OF_REPORT(report=report_name(report)), _dates_of(result)], " ")
    key = f"prices|{report}|{_digest(rows)}"
    return Alert(key, "gate", title, lines([heading, rows, WHAT_TO_DO(advice=Advice(command, page))]))


def _by_hand(workspace: Workspace, kind: str) -> Text:
    return message(
        "download-by-hand",
        "download the file in a browser from {address}, then drop it in {inbox}/{kind} or run"
        " `baliza load {kind} FILE`",
        address=SOURCES[kind].address,
        inbox=workspace.inbox.url,
        kind=kind,
    )


def fetch_advice(workspace: Workspace, kind: str, error: Exception) -> Text:
    """What a person can do about a failed fetch."""
    by_hand = _by_hand(workspace, kind)
    if isinstance(error, BlockedError):
        advice = message("block-not-worked-around", "Baliza does not work around a block: {by_hand}.", by_hand=by_hand)
    else:
        advice = message(
            "download-tried-again",
            "It is tried again on the next run. If it keeps failing, {by_hand}.",
            by_hand=by_hand,
        )
    if not isinstance(error, BlockedError | HangError):
        return advice
    check = message("check-contact", "Check that BALIZA_CONTACT is an address at which the publisher can reach you.")
    return joined([check if workspace.settings.contact else NO_CONTACT, advice], " ")


def absence_text(workspace: Workspace, kind: str, absence: Absence) -> Text:
    """What a publisher does not offer, the prices that need it, and what a person can do."""
    plan = workspace.plan
    inputs = {name for name in plan.catalog.data.inputs if fnmatchcase(name, absence.series)}
    advice = message("if-it-is-there", "If the publisher has it, {by_hand}.", by_hand=_by_hand(workspace, kind))
    cause = message("part-not-offered", "The rest was fetched. This part was not: {cause}.", cause=absence.cause)
    return lines(
        [cause, prices_affected([absence.series, *_patterns(plan.built_on(inputs))]), WHAT_TO_DO(advice=advice)]
    )


def of_absence(workspace: Workspace, kind: str, absence: Absence, *, key: str) -> Alert:
    title = message("alert-part-absent", "{kind}: nothing is posted for {series}", kind=kind, series=absence.series)
    return Alert(key, "warning", title, absence_text(workspace, kind, absence), lasting=True)


def of_fetch(workspace: Workspace, kind: str, error: FetchError, *, first: date, last: date) -> Alert:
    if isinstance(error, BlockedError):
        title = message("source-blocks-scripts", "{kind}: the source blocks scripts", kind=kind)
    elif isinstance(error, HangError):
        title = message("alert-source-hangs", "{kind}: the source hangs", kind=kind)
    else:
        title = message("alert-download-failed", "{kind}: the download failed", kind=kind)
    source = OF_SOURCE(source=term(KINDS[kind].title))
    body = [
        joined([source, DATES(days=span_text(first, last))], " "),
        error.reason,
        affected(workspace, kind),
        WHAT_TO_DO(advice=fetch_advice(workspace, kind, error)),
    ]
    return Alert(f"fetch|{kind}", "fetch", title, lines(body), lasting=True)
