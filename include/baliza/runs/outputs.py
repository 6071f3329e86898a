"""Writes a report's files under the output folder: the last step of each run."""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from baliza.calendars.days import DAY, days_between
from baliza.errors import BalizaError, NotFoundError
from baliza.memory import collector_paused
from baliza.messages import Reason, message, report_name
from baliza.pricing.audience import is_for_editors
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.references.series import is_restricted
from baliza.publish import late_references
from baliza.publish.board import reports_shown_in
from baliza.publish.dictionary import SeriesInfo, describe, dictionary
from baliza.publish.edition import schedule
from baliza.publish.edition.contents import documents_of
from baliza.publish.edition.credits import CREDITS_FILE, credits_file
from baliza.publish.highlights import RECENT
from baliza.publish.render.web_page import page_of
from baliza.publish.spreadsheets import csv_bytes, feed_csv, prices_csv, workbook_bytes
from baliza.records.acts import Commentary
from baliza.records.line import Line
from baliza.runs.owed_files import FilesOwedError, owed_days, update_owed_days
from baliza.store import facts, prices, runs
from baliza.store.prices import COLUMNS, Price, Selection
from baliza.workspace import Workspace

_WEEK_BEFORE = timedelta(days=9)
_NEXT_WEEK = timedelta(days=13)
_FEED_ROWS_AT_ONCE = 10_000
SERIES_FILE = "series.csv"
_PENDING_MARKER = ".pending-through"
WRITING_FILES = Reason("writing-report-files", "Writing the files of {report}")


def is_kept_out_of_files(workspace: Workspace, series: str) -> bool:
    """Whether a series stays out of the files, which any reader can download, because only editors may see it."""
    if is_restricted(workspace.plan, series):
        return True
    is_wanted = workspace.catalog.applies("editors-series-in-files", workspace.today)
    return not is_wanted and is_for_editors(workspace.plan, series)


def _for_files(workspace: Workspace, published: Iterable[Price]) -> list[Price]:
    rows = [row for row in published if not prices.is_confidential(row.flags)]
    kept_out = {series for series in {row.series for row in rows} if is_kept_out_of_files(workspace, series)}
    return [row for row in rows if row.series not in kept_out]


def _lines_in_files(workspace: Workspace) -> dict[int, Line]:
    lines = workspace.lines.by_id()
    kept_out = {name for name in {line.series for line in lines.values()} if is_kept_out_of_files(workspace, name)}
    return {line_id: line for line_id, line in lines.items() if line.series not in kept_out}


def _feed_rows(workspace: Workspace, batch: Any, lines: Mapping[int, Line]) -> Iterator[tuple[str, int, str]]:
    end = batch.first_price + batch.prices
    for first in range(batch.first_price, end, _FEED_ROWS_AT_ONCE):
        for day, line_id, rest in prices.written_text(workspace.database, first, min(_FEED_ROWS_AT_ONCE, end - first)):
            if line_id in lines:
                yield day, line_id, rest


def feed_name(feed_day: date, write_id: int) -> str:
    return f"{feed_day}.{write_id:010}.csv"


def is_feed_name(name: str) -> bool:
    return re.fullmatch(r"[\d-]{10}\.\d{10}\.csv", name) is not None


def series_dictionary(workspace: Workspace, pattern: str = "*") -> list[SeriesInfo]:
    return dictionary(workspace.plan, prices.series_names(workspace.database), pattern)


def snapshot_for(workspace: Workspace, day: date) -> Snapshot:
    """Returns a snapshot of the latest write, over the days that an edition of this day shows."""
    return workspace.snapshot(day - _WEEK_BEFORE, day)


def _is_on_file(workspace: Workspace, path: str, fingerprint: str) -> bool:
    return workspace.output.exists(path) and fingerprint.encode() in workspace.output.read(path)


def _edition_files(workspace: Workspace, report: str, day: date) -> dict[str, bytes]:
    """Renders the day's editions. A PDF holds the hash of its HTML page, and is drawn again only if that changes."""
    snapshot = snapshot_for(workspace, day)
    files = {}
    for edition in schedule.editions_on(workspace.catalog, report, day):
        for code, document in documents_of(workspace.database, snapshot, workspace.plan, edition).items():
            page = page_of(document)
            fingerprint = hashlib.sha256(page).hexdigest()
            pdf_name = edition.file_name(code, "pdf")
            if not _is_on_file(workspace, f"{report}/{day}/{pdf_name}", fingerprint):
                from baliza.publish.render.pdf import pdf_of

                files[pdf_name] = pdf_of(document, keywords=fingerprint)
            files[edition.file_name(code)] = page
        if edition.name != "daily":
            rows = _rows_of_week(workspace, edition)
            files[edition.data_file("xlsx")] = _workbook(workspace, report, day, rows)
            files[edition.data_file("csv")] = prices_csv(row.cells() for row in rows)
    return files


def file_names(workspace: Workspace, report: str, day: date) -> list[str]:
    """Names the files in a day's folder that readers open."""
    due = schedule.editions_on(workspace.catalog, report, day)
    pages = [each.file_name(code, form) for each in due for code in each.languages for form in ("html", "pdf")]
    data = [each.data_file(form) for each in due for form in ("xlsx", "csv")]
    return list(dict.fromkeys([*pages, *data, "prices.xlsx", "prices.csv"]))


def _rows_of_day(workspace: Workspace, report: str, day: date) -> list[Price]:
    """Returns the prices since the publishing day before, since power prices exist for every calendar day."""
    if late_references.lags(workspace.plan, report):
        return _for_files(
            workspace, late_references.OutByDay(workspace.database, workspace.plan, day).rows_of_edition(report)
        )
    day_before = workspace.catalog.schedules[workspace.catalog.report(report).schedule].previous(day)
    selection = Selection(first=day_before + DAY, last=day, reports=(report,))
    return _for_files(workspace, prices.latest(workspace.database, selection))


def _rows_of_week(workspace: Workspace, edition: schedule.Edition) -> list[Price]:
    """Returns the prices of a weekly edition's own days, with those of other reports that its tables show."""
    plan = workspace.plan
    if late_references.lags(plan, edition.report):
        return _rows_of_day(workspace, edition.report, edition.day)
    selection = Selection(
        first=edition.span.first, last=edition.span.last, reports=reports_shown_in(plan, edition.report)
    )
    rows = prices.latest(workspace.database, selection)
    return _for_files(workspace, (row for row in rows if plan.section_of(edition.report, row.series)))


def _workbook(workspace: Workspace, report: str, day: date, rows: Sequence[Price]) -> bytes:
    described = [info for name in sorted({row.series for row in rows}) if (info := describe(workspace.plan, name))]
    sheets: dict[str, Any] = {
        "Prices": (COLUMNS, [row[: len(COLUMNS)] for row in rows]),
        "Series": (SeriesInfo._fields, described),
    }
    if workspace.catalog.report(report).listings:
        snapshot = snapshot_for(workspace, day)
        for name, title in schedule.LISTS.items():
            if listed := schedule.listed_in_week(snapshot, name, day):
                sheets[title] = (("date", *listed[0].cells), [(row.day, *row.cells.values()) for row in listed])
    return workbook_bytes(sheets)


def write_day(workspace: Workspace, report: str, day: date) -> list[str]:
    """Writes the day's CSV, workbook and editions from the latest prices, and returns their paths."""
    rows = _rows_of_day(workspace, report, day)
    if not rows and not schedule.editions_on(workspace.catalog, report, day):
        raise NotFoundError(
            message(
                "report-has-no-price-on-day",
                "{report} has no published price on {day}",
                report=report_name(report),
                day=day,
            )
        )
    files = {"prices.xlsx": _workbook(workspace, report, day, rows), **_edition_files(workspace, report, day)}
    if credited := credits_file(workspace.plan, {row.series for row in rows}):
        files[CREDITS_FILE] = credited
    files["prices.csv"] = prices_csv(row.cells() for row in rows)  # last: it marks the day as written
    for name, content in files.items():
        workspace.output.write(f"{report}/{day}/{name}", content)
    return [f"{report}/{day}/{name}" for name in dict.fromkeys([*file_names(workspace, report, day), *files])]


def _write_latest(workspace: Workspace, report: str, newest: date) -> None:
    within = late_references.LONGEST_LAG if late_references.lags(workspace.plan, report) else RECENT
    recent = Selection(first=newest - within, last=newest, reports=(report,))
    rows = _for_files(workspace, prices.latest(workspace.database, recent))
    last_of = {row.series: row.date for row in rows}
    workspace.output.write(
        f"{report}/latest.csv", prices_csv(row.cells() for row in rows if row.date == last_of[row.series])
    )
    listed = [info for info in series_dictionary(workspace) if not is_kept_out_of_files(workspace, info.series)]
    workspace.output.write(SERIES_FILE, csv_bytes(SeriesInfo._fields, listed))
    if credited := credits_file(workspace.plan, [info.series for info in listed if info.report == report]):
        workspace.output.write(f"{report}/{CREDITS_FILE}", credited)


def _closing_days(workspace: Workspace, report: str, first: date, last: date) -> set[date]:
    """Returns the last publishing day in a range, and the last day of each edition in it."""
    entry = workspace.catalog.report(report)
    ends = {workspace.catalog.schedules[name].on_or_before(last) for name in (entry.schedule, *entry.editions.values())}
    return {day for day in ends if day >= first}


def _days_showing(workspace: Workspace, report: str, writes: Iterable[Any]) -> set[date]:
    shown_for = late_references.LONGEST_LAG if late_references.lags(workspace.plan, report) else _WEEK_BEFORE
    return {day for each in writes for day in days_between(each.first_day, each.last_day + shown_for)}


def reports_on_file(workspace: Workspace) -> list[str]:
    """Names the output's folders that are a report's, whether or not today's catalog has that report."""
    output = workspace.output
    return [
        name for name in output.folders() if output.files(f"{name}/feed") or output.exists(f"{name}/{_PENDING_MARKER}")
    ]


def days_on_file(workspace: Workspace, report: str) -> set[date]:
    """Returns the days that have an output folder. A folder not named exactly as a date is ignored."""
    days = set()
    for name in workspace.output.folders(report):
        with suppress(ValueError):
            day = date.fromisoformat(name)
            if name == day.isoformat():
                days.add(day)
    return days


def _outdated_days(workspace: Workspace, report: str, changed: set[date]) -> set[date]:
    on_file = days_on_file(workspace, report)
    newest = prices.last_day(workspace.database, report)
    # The newest files list recent corrections, so they follow any change dated up to their own day.
    return on_file & (changed | (_closing_days(workspace, report, min(changed), newest) if newest else set()))


def _refresh_other_reports(workspace: Workspace, report: str, changed: set[date]) -> None:
    """Writes again the editions of other reports that show this report's prices."""
    for other in workspace.catalog.enabled_reports:
        if other != report and report in reports_shown_in(workspace.plan, other):
            for day in sorted(_outdated_days(workspace, other, changed)):
                for name, content in _edition_files(workspace, other, day).items():
                    workspace.output.write(f"{other}/{day}/{name}", content)


def _marked(workspace: Workspace, marker: str) -> int | None:
    """Reads from a marker file the last write that the folder reflects."""
    text = workspace.output.read(marker).strip() if workspace.output.exists(marker) else b""
    return int(text) if text.isdigit() else None


def _write_days(workspace: Workspace, report: str, days: Iterable[date]) -> None:
    for day in sorted(days):
        with suppress(NotFoundError):
            write_day(workspace, report, day)


def _refresh_lists(workspace: Workspace, report: str) -> None:
    """Brings newly loaded tenders and Latin deals into the files. They change no price, so no run would."""
    marker = f"{report}/.lists-through"
    if loaded := runs.writes_after(workspace.database, _marked(workspace, marker) or 0, schedule.LISTS):
        _write_days(workspace, report, _outdated_days(workspace, report, _days_showing(workspace, report, loaded)))
        workspace.output.write(marker, str(loaded[-1].id).encode())


def _shows_commentary(workspace: Workspace, report: str, shown_on: date, day: date) -> bool:
    """Whether the files of `shown_on` show a day's commentary. The next week's edition may do so too."""
    editions = schedule.editions_on(workspace.catalog, report, shown_on)
    return shown_on == day or any(each.name == "week-before" and day in each.days for each in editions)


def _refresh_commentary(workspace: Workspace, report: str) -> None:
    """Brings new commentary into the files. It changes no price, so no run would."""
    database = workspace.database
    marker = f"{report}/.commentary-through"
    through = _marked(workspace, marker) or 0
    written = {write.first_day for write in runs.writes_after(database, through, [Commentary.sort])}
    found = [facts.by_key(database, Commentary, f"{report}|{day}") for day in written]
    new = [each for each in found if each and each.write_id > through]
    if not new:
        return
    days = {
        shown_on
        for each in new
        for shown_on in days_between(each.day, each.day + _NEXT_WEEK)
        if _shows_commentary(workspace, report, shown_on, each.day)
    }
    _write_days(workspace, report, days & days_on_file(workspace, report))
    workspace.output.write(marker, str(max(each.write_id for each in new)).encode())


def _refresh_pending(workspace: Workspace, report: str) -> None:
    """Updates the editions after runs that changed only what is pending. Such runs have no feed file."""
    marker = f"{report}/{_PENDING_MARKER}"
    priced = {batch.entry_id for batch in runs.feed_batches(workspace.database, report)}
    through = _marked(workspace, marker)
    later = runs.writes_after(workspace.database, through or 0, [runs.publication_kind(report)])
    if not later:
        return
    unpriced = [write for write in later if write.id not in priced]
    if unpriced and through is not None:
        changed = _days_showing(workspace, report, unpriced)
        _write_days(workspace, report, changed & days_on_file(workspace, report))
        _refresh_other_reports(workspace, report, changed)
    workspace.output.write(marker, str(later[-1].id).encode())


def _refresh_prices(workspace: Workspace, report: str, closing: set[date]) -> None:
    """Writes the files of new prices, and of the `closing` days. Feeds go last, so the next call redoes a crash."""
    database, output = workspace.database, workspace.output
    written = set(output.files(f"{report}/feed"))
    while newest := prices.last_day(database, report):
        batches = {
            name: batch
            for batch in runs.feed_batches(database, report)
            if (name := feed_name(batch.feed_day, batch.entry_id)) not in written
        }
        days = {day for day in closing if not output.exists(f"{report}/{day}/prices.csv")}
        changed = _days_showing(workspace, report, batches.values())
        if batches:
            workspace.progress(WRITING_FILES(report=report_name(report)))
            days |= _outdated_days(workspace, report, changed)
        _write_days(workspace, report, days)
        if not batches:
            break
        _write_latest(workspace, report, newest)
        _refresh_other_reports(workspace, report, changed)
        lines = _lines_in_files(workspace)
        for name, batch in batches.items():
            with collector_paused():
                output.write(f"{report}/feed/{name}", feed_csv(_feed_rows(workspace, batch, lines), lines))
        written, closing = written | batches.keys(), set()


def write_outputs(workspace: Workspace, report: str, span: tuple[date, date] | None = None) -> None:
    """Brings a report's folder up to date with the store. A run gives its `span`, whose last editions get a folder.

    If that fails, the next call writes what is owed: the feed files and markers say how far the folder has got, and
    the store keeps the days that got no folder.
    """
    closing = _closing_days(workspace, report, span[0], min(span[1], workspace.today)) if span else set()
    owed = owed_days(workspace.database, report)
    try:
        _refresh_prices(workspace, report, closing | owed)
        _refresh_pending(workspace, report)
        _refresh_commentary(workspace, report)
        if workspace.catalog.report(report).listings:
            _refresh_lists(workspace, report)
    except BalizaError as error:
        with suppress(BalizaError):  # a full disk stops the store too
            update_owed_days(workspace.database, report, failed=closing)
        raise FilesOwedError(error.reason) from error
    update_owed_days(workspace.database, report, written=owed)


def rewrite_outputs(workspace: Workspace, days_of: Mapping[str, Collection[date]]) -> None:
    """Fills an emptied output folder, with these days' files for each report. The next run finishes what it cannot."""
    for report, days in days_of.items():
        newest = prices.last_day(workspace.database, report) or date.min
        update_owed_days(workspace.database, report, failed=[day for day in days if day <= newest])
    write_all_outputs(workspace)


def write_all_outputs(workspace: Workspace) -> None:
    """Brings every report's folder up to date. One that cannot be written does not hold up the others."""
    failures = []
    for report in workspace.plan.reports_in_order(workspace.catalog.enabled_reports):
        try:
            write_outputs(workspace, report)
        except FilesOwedError as error:
            failures.append(error)
    if failures:
        raise failures[0]
