"""Writes a report's files under the output folder: the last step of each run."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from baliza.calendars.days import DAY, days_between
from baliza.errors import NotFoundError
from baliza.memory import collector_paused
from baliza.publish import editions
from baliza.publish.audience import is_for_editors
from baliza.publish.board import reports_shown_in
from baliza.publish.dictionary import SeriesInfo, dictionary
from baliza.publish.tables import csv_bytes, feed_csv, prices_csv, workbook_bytes
from baliza.store import prices, runs
from baliza.store.prices import COLUMNS, Price, Selection
from baliza.workspace import Workspace

_LATEST_WITHIN = timedelta(days=45)  # longer than the longest gap of any schedule
_WEEK_BEFORE = timedelta(days=9)


def is_kept_out_of_files(workspace: Workspace, series: str) -> bool:
    """Any reader can download the files, so they lack what only editors may see, unless the desk says otherwise."""
    is_wanted = workspace.catalog.applies("editors-series-in-files", workspace.today)
    return not is_wanted and is_for_editors(workspace.plan, series)


def _for_files(workspace: Workspace, selection: Selection) -> list[Price]:
    rows = list(prices.latest(workspace.database, selection))
    kept_out = {series for series in {row.series for row in rows} if is_kept_out_of_files(workspace, series)}
    return [row for row in rows if row.series not in kept_out]


def _feed(workspace: Workspace, batch: Any) -> bytes:
    rows = prices.written_text(workspace.database, batch.first_price, batch.prices)
    lines = workspace.lines.by_id()
    names = {series for series in {line.series for line in lines.values()} if is_kept_out_of_files(workspace, series)}
    kept_out = {line_id for line_id, line in lines.items() if line.series in names}
    return feed_csv(((day, line_id, rest) for day, line_id, rest in rows if line_id not in kept_out), lines)


def feed_name(feed_day: date, write_id: int) -> str:
    return f"{feed_day}.{write_id:010}.csv"


def series_dictionary(workspace: Workspace, pattern: str = "*") -> list[SeriesInfo]:
    return dictionary(workspace.plan, prices.series_names(workspace.database), pattern)


def _reports(workspace: Workspace, report: str, day: date) -> dict[str, bytes]:
    database, plan, snapshot = workspace.database, workspace.plan, workspace.snapshot(day - _WEEK_BEFORE, day)
    return {
        edition.file_name(code): editions.render(database, snapshot, plan, edition, code)
        for edition in editions.editions_on(workspace.catalog, report, day)
        for code in edition.languages
    }


def write_day(workspace: Workspace, report: str, day: date) -> list[str]:
    """The day's CSV, workbook and reports, as the store now stands. Returns their names."""
    # A publishing day's files carry the calendar days since the one before, on which power prices go on.
    first = workspace.catalog.schedules[workspace.catalog.report(report).schedule].previous(day) + DAY
    rows = _for_files(workspace, Selection(first=first, last=day, reports=(report,)))
    if not rows and not editions.editions_on(workspace.catalog, report, day):
        raise NotFoundError(f"{report} has no published price on {day}")
    described = dictionary(workspace.plan, names := {row.series for row in rows})
    sheets: dict[str, Any] = {
        "Prices": (COLUMNS, [row[: len(COLUMNS)] for row in rows]),
        "Series": (SeriesInfo._fields, [info for info in described if info.series in names]),
    }
    snapshot = workspace.snapshot(day - _WEEK_BEFORE, day)
    if workspace.catalog.report(report).listings:
        for name, title in editions.LISTS.items():
            if listed := editions.listed_in_week(snapshot, name, day):
                sheets[title] = (("date", *listed[0].cells), [(row.day, *row.cells.values()) for row in listed])
    files = {"prices.xlsx": workbook_bytes(sheets), **_reports(workspace, report, day)}
    files["prices.csv"] = prices_csv(row.cells() for row in rows)  # last: it marks the day as written
    for name, content in files.items():
        workspace.output.write(f"{report}/{day}/{name}", content)
    return [f"{report}/{day}/{name}" for name in files]


def _write_latest(workspace: Workspace, report: str, newest: date) -> None:
    rows = _for_files(workspace, Selection(first=newest - _LATEST_WITHIN, last=newest, reports=(report,)))
    last_of = {row.series: row.date for row in rows}
    workspace.output.write(
        f"{report}/latest.csv", prices_csv(row.cells() for row in rows if row.date == last_of[row.series])
    )
    listed = [info for info in series_dictionary(workspace) if not is_kept_out_of_files(workspace, info.series)]
    workspace.output.write("series.csv", csv_bytes(SeriesInfo._fields, listed))


def _closing_days(workspace: Workspace, report: str, first: date, last: date) -> set[date]:
    """A run's last publishing day, and the last day in it of each edition."""
    entry = workspace.catalog.report(report)
    ends = {workspace.catalog.schedules[name].on_or_before(last) for name in (entry.schedule, *entry.editions.values())}
    return {day for day in ends if day >= first}


def _days_showing(writes: Iterable[Any]) -> set[date]:
    return {day for each in writes for day in days_between(each.first_day, each.last_day + _WEEK_BEFORE)}


def _days_on_file(workspace: Workspace, report: str) -> set[date]:
    """A folder that is not named as a date alone, such as a user's copy, is none of ours."""
    days = set()
    for name in workspace.output.folders(report):
        with suppress(ValueError):
            day = date.fromisoformat(name)
            if name == day.isoformat():
                days.add(day)
    return days


def _outdated_days(workspace: Workspace, report: str, changed: set[date]) -> set[date]:
    on_file = _days_on_file(workspace, report)
    newest = prices.last_day(workspace.database, report)
    # The newest files list recent corrections, so they follow any change dated up to their own day.
    return on_file & (changed | (_closing_days(workspace, report, min(changed), newest) if newest else set()))


def _refresh_other_reports(workspace: Workspace, report: str, changed: set[date]) -> None:
    """Those that show some of this one's prices."""
    for other in workspace.catalog.enabled_reports:
        if other != report and report in reports_shown_in(workspace.plan, other):
            for day in sorted(_outdated_days(workspace, other, changed)):
                for name, content in _reports(workspace, other, day).items():
                    workspace.output.write(f"{other}/{day}/{name}", content)


def refresh_lists(workspace: Workspace, report: str) -> None:
    """A late tender or reported deal changes no price, so no run would bring it into the files."""
    output, marker = workspace.output, f"{report}/.lists-through"
    marked = output.read(marker).strip() if output.exists(marker) else b""
    through = int(marked) if marked.isdigit() else 0
    if loaded := runs.writes_after(workspace.database, through, editions.LISTS):
        for day in sorted(_outdated_days(workspace, report, _days_showing(loaded))):
            with suppress(NotFoundError):
                write_day(workspace, report, day)
        output.write(marker, str(loaded[-1].id).encode())


def write_outputs(workspace: Workspace, report: str, span: tuple[date, date] | None = None) -> None:
    """Brings the folder up to the store. A feed file is written after all that it implies, so a crash loses nothing."""
    database, output = workspace.database, workspace.output
    closing = _closing_days(workspace, report, span[0], min(span[1], workspace.today)) if span else set()
    written = set(output.files(f"{report}/feed"))
    while newest := prices.last_day(database, report):
        batches = {
            name: batch
            for batch in runs.feed_batches(database, report)
            if (name := feed_name(batch.feed_day, batch.entry_id)) not in written
        }
        days = {day for day in closing if not output.exists(f"{report}/{day}/prices.csv")}
        changed = _days_showing(batches.values())
        if batches:
            workspace.progress(f"Writing the files of {report}")
            days |= _outdated_days(workspace, report, changed)
        for day in sorted(days):
            with suppress(NotFoundError):
                write_day(workspace, report, day)
        if not batches:
            return
        _write_latest(workspace, report, newest)
        _refresh_other_reports(workspace, report, changed)
        for name, batch in batches.items():
            with collector_paused():
                output.write(f"{report}/feed/{name}", _feed(workspace, batch))
        written, closing = written | batches.keys(), set()
