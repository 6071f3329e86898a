"""The wording of alerts: what happened, to which prices, and what to do."""

import hashlib
from datetime import date

from baliza.calendars.days import days_text, span_text
from baliza.errors import BlockedError
from baliza.ingest.kinds import KINDS, SOURCES, fed_by
from baliza.ingest.quarantine_reach import series_about
from baliza.messages import listed
from baliza.pricing.assessment.signoff import HOLDING_KINDS
from baliza.pricing.drafts import Gap
from baliza.records.fact import ALWAYS
from baliza.records.quarantine import StoppedFile
from baliza.store.alerts import Alert
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult
from baliza.workspace import Workspace

_ROWS_SHOWN = 8


def affected(workspace: Workspace, kind: str) -> str:
    """The sentence that names the prices built on a kind of file."""
    patterns = (f"{each.name}.*" if each.family else each.name for each in fed_by(workspace.plan, kind))
    names = list(dict.fromkeys(patterns))
    return f"Prices affected: {listed(names, 12) or 'none'}."


def findings_text(result: GateResult, most: int = _ROWS_SHOWN) -> str:
    lines = []
    for finding in sorted(result.findings, key=lambda finding: not finding.blocks):
        lines.append(f"{'Failed' if finding.blocks else 'Warning'}: {finding.check}")
        lines += [f"  {row}" for row in finding.rows[:most]]
        if (rest := finding.count - len(finding.rows[:most])) > 0:
            lines.append(f"  and {rest} more rows")
    return "\n".join(lines)


def _dates_of(result: GateResult) -> str:
    dated = result.first_day and result.last_day and result.last_day != ALWAYS
    return f" Dates: {span_text(result.first_day, result.last_day)}." if dated else ""  # type: ignore[arg-type]


def of_warned_file(workspace: Workspace, file: RawFile, result: GateResult) -> Alert:
    body = [
        f"Source: {KINDS[file.kind].title}, file {file.name}.{_dates_of(result)}",
        findings_text(result),
        affected(workspace, file.kind),
        "What to do: Check the rows against the source. If they are wrong, load a good file with"
        f" `baliza load {file.kind} FILE`.",
    ]
    return Alert(
        f"file|{file.id}|warned", "gate", f"{file.kind}: {file.name} was loaded with warnings", "\n".join(body)
    )


def what_waits(workspace: Workspace, stopped: StoppedFile) -> str:
    """The sentence that says which prices a file in quarantine holds up."""
    if stopped.kind not in HOLDING_KINDS:
        return affected(workspace, stopped.kind)
    series = listed(series_about(workspace, stopped), 12)
    if not stopped.days:
        return (
            "Its days cannot be read. Unpublished assessments wait if their period holds the day it came,"
            f" {stopped.day}: {series}."
        )
    return f"Unpublished assessments wait if their period holds {days_text(stopped.days_in_doubt)}: {series}."


def of_stopped_file(workspace: Workspace, file: RawFile, stopped: StoppedFile, result: GateResult) -> Alert:
    title = f"{file.kind}: {file.name} is blocked"
    stored = "Nothing from it was stored."
    if stopped.in_part:
        stored = f"Days in quarantine: {days_text(stopped.days)}. The rest was stored."
    todo = [
        f"Load a good file with `baliza load {file.kind} FILE`, or drop one in {workspace.inbox.url}/{file.kind}.",
        f"To give it up, run `baliza discard {stopped.gate} --reason ...`.",
    ]
    if result.outcome == "blocked":
        todo.append(f"If the data is right, run `baliza release {stopped.gate} --reason ...`.")
    else:
        title = f"{file.kind}: {file.name} cannot be read"
    body = [
        f"Source: {KINDS[file.kind].title}, file {file.name}.{_dates_of(result)}",
        findings_text(result),
        stored,
        what_waits(workspace, stopped),
        f"What to do: {' '.join(todo)}",
    ]
    return Alert(f"quarantine|{stopped.gate}", "gate", title, "\n".join(body), lasting=True)


def of_prices(report: str, gate_id: int, result: GateResult) -> Alert:
    rows = findings_text(result)
    todo = "Check the inputs with `baliza explain`."
    if result.stops:
        todo = (
            f"These prices and those built on them are withheld. Mend the input, or run `baliza release {gate_id}"
            " --reason ...`."
        )
    title = f"{report}: the price gate {'blocked prices' if result.stops else 'warns'}"
    key = f"prices|{report}|{hashlib.sha256(rows.encode()).hexdigest()}"
    return Alert(key, "gate", title, f"Report: {report}.{_dates_of(result)}\n{rows}\nWhat to do: {todo}")


def fetch_advice(workspace: Workspace, kind: str, error: Exception) -> str:
    """What a person can do about a failed fetch."""
    source = SOURCES[kind]
    assert source.feed
    by_hand = (
        f"download the file in a browser from {source.page or source.feed.url}, then drop it in "
        f"{workspace.inbox.url}/{kind} or run `baliza load {kind} FILE`"
    )
    if isinstance(error, BlockedError):
        return f"Baliza does not work around a block: {by_hand}."
    return f"It is tried again on the next run. If it keeps failing, {by_hand}."


def of_fetch(workspace: Workspace, kind: str, error: Exception, *, first: date, last: date) -> Alert:
    blocked = isinstance(error, BlockedError)
    body = [
        f"Source: {KINDS[kind].title}. Dates: {span_text(first, last)}.",
        str(error),
        affected(workspace, kind),
        f"What to do: {fetch_advice(workspace, kind, error)}",
    ]
    title = f"{kind}: {'the source blocks scripts' if blocked else 'the download failed'}"
    return Alert(f"fetch|{kind}|{blocked}|{workspace.today}", "fetch", title, "\n".join(body))


def of_gap(report: str, gap: Gap) -> Alert:
    todo = (
        f"Load it with `baliza load {gap.source} FILE`; the prices then follow."
        if gap.source
        else "Supply it; the prices then follow."
    )
    body = (
        f"Report: {report}. Dates: {days_text(gap.days)}.\n{gap.subject}: {gap.detail}.\nPrices affected:"
        f" {listed(sorted(gap.series), 12)}.\nWhat to do: {todo}"
    )
    return Alert(
        f"missing|{gap.subject}|{gap.since}",
        "missing input",
        f"{report}: prices withheld for lack of {gap.subject}",
        body,
    )


def of_warning(report: str, key: str, text: str) -> Alert:
    return Alert(f"warning|{key}", "warning", f"{report}: check {key.partition('|')[0]}", text)
