"""Works out which products and days a file in quarantine could affect."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from baliza.calendars.days import DAY, brasilia_date
from baliza.desk_tables.quotes import series_of
from baliza.ingest import row_fingerprints
from baliza.ingest.gating import PartDay, part_day
from baliza.ingest.parsing import Parsed
from baliza.ingest.row_fingerprints import Fingerprint
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.waiting import HOLDING_KINDS, bears_on_later_days, is_about
from baliza.records.acts import Judgement
from baliza.records.fact import ALWAYS
from baliza.records.quarantine import StoppedFile
from baliza.records.submissions import FreightSubmission
from baliza.store.archive import RawFile
from baliza.workspace import Workspace


def last_likely_day(file: RawFile) -> date:
    """Returns the day after the file came. A later date in the file is a typing error, and could mean any day."""
    return brasilia_date(file.received_at) + DAY


def _subject(row: Any) -> str:
    return row.series if isinstance(row, Judgement) else row.topic


def _day_counted(workspace: Workspace, row: Any) -> date:
    """A freight rate that is reported after a cut-off counts towards the next."""
    if isinstance(row, FreightSubmission) and row.at.time() > workspace.catalog.data.hours["brasilia"].cut_off:
        return row.day + DAY
    return row.day


def by_part(days: Collection[PartDay]) -> dict[str, tuple[date, ...]]:
    parts = defaultdict(list)
    for part, day in sorted(days):
        parts[part].append(day)
    return {part: tuple(dated) for part, dated in parts.items()}


def stopped_in_part(file: RawFile, gate_id: int, rows: Sequence[Any], bad_days: Collection[PartDay]) -> StoppedFile:
    bad_parts = {each.part for each in bad_days}
    return StoppedFile(
        day=brasilia_date(file.received_at),
        gate=gate_id,
        file_id=file.id,
        kind=file.kind,
        state="waiting",
        days=tuple(sorted({each.day for each in bad_days})),
        subjects=tuple(sorted({row.topic for row in rows if part_day(file.kind, row).part in bad_parts})),
        parts=by_part(bad_days),
    )


def _series_quoted(workspace: Workspace, fingerprints: Sequence[Fingerprint]) -> set[str]:
    """Names the inputs in a quotes file that cannot be read. It names none, and so all, if one row's is not known."""
    catalog = workspace.catalog
    names = {series_of(catalog, {"series": each.get("series")}) for each in fingerprints}
    return names if names <= catalog.data.inputs.keys() else set()


def stopped_whole(
    workspace: Workspace, file: RawFile, gate_id: int, parsed: Parsed, amended: Sequence[Any] = ()
) -> StoppedFile:
    """Makes the record of a file that is stopped whole. `amended` are the stored rows that it would replace."""
    if parsed.rows:
        rows = [*parsed.rows, *amended]
        subjects = {_subject(row) for row in rows}
        days = {_day_counted(workspace, row) for row in rows} - {ALWAYS}
        is_dated = bool(days)
    else:
        fingerprints = row_fingerprints.of_file(file.kind, parsed, last_likely_day(file))
        subjects = parsed.account.products or set()
        days = set(parsed.account.days or ()) | {each["day"] for each in fingerprints if "day" in each}
        days |= {row.day for row in parsed.bad_rows}
        is_dated = bool(parsed.account.days or parsed.bad_rows)
        if file.kind == "quotes" and fingerprints:
            subjects = _series_quoted(workspace, fingerprints)
            is_dated = all("day" in each for each in fingerprints)
        if file.kind == "freight":
            days |= {day + DAY for day in days}  # its times are not known, and may be after a cut-off
    likely = {day for day in days if day <= last_likely_day(file)}
    return StoppedFile(
        day=brasilia_date(file.received_at),
        gate=gate_id,
        file_id=file.id,
        kind=file.kind,
        state="waiting",
        days=tuple(sorted(likely)),
        has_undated_rows=not is_dated or likely != days,
        subjects=tuple(sorted(subjects)),
    )


def days_touched(workspace: Workspace, stopped: StoppedFile) -> tuple[date, ...]:
    """The days whose prices can change as the file enters quarantine or leaves it."""
    assessors = (each for each in workspace.plan.calculators if isinstance(each, Assessor))
    if any(bears_on_later_days(stopped, each) for each in assessors):
        return (*stopped.days_in_doubt, workspace.today)
    if stopped.kind in HOLDING_KINDS or stopped.in_part:
        return stopped.days_in_doubt
    return ()


def series_about(workspace: Workspace, stopped: StoppedFile) -> list[str]:
    """The assessed series that a deals, freight or judgements file could affect."""
    if stopped.kind == "judgements" and stopped.subjects:
        return list(stopped.subjects)
    names = []
    for each in workspace.plan.calculators:
        if not isinstance(each, Assessor):
            continue
        if stopped.kind == "freight" and stopped.subjects and each.family:
            names += [f"{each.name}.{group}.*" for group in stopped.subjects]
        elif is_about(stopped, each, each.name):
            names.append(f"{each.name}.*" if each.family else each.name)
    return names
