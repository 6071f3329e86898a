"""Runs several reports over a range, and writes their files. Years of history use two processes."""

import math
import multiprocessing
import os
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from baliza.calendars.days import span_text
from baliza.errors import BalizaError
from baliza.lifeline import end_with_parent
from baliza.messages import message, report_name
from baliza.runs.compute import COMPUTING, RunOutcome, chunks, run_range
from baliza.runs.outputs import WRITING_FILES, write_outputs
from baliza.runs.owed_files import FilesOwedError
from baliza.settings import Settings
from baliza.workspace import Workspace

Environ = tuple[tuple[str, str], ...]
Worker = Callable[..., Future[Any]]  # starts a step, given its arguments after the workspace
_CHUNKS_WORTH_A_WORKER = 3  # a second process spends seconds on imports


class _Job(NamedTuple):
    report: str
    worker: Worker
    started: float


class Backlog:
    """What is left of each report: its chunks in order, and then its files."""

    def __init__(self, reads: Mapping[str, Collection[str]], chunk_count: int) -> None:
        """`reads` maps every report of the run to the other reports that it builds on."""
        self._reads = reads
        self._chunk_count = chunk_count
        self._chunk_seconds = dict.fromkeys(reads, math.inf)  # the quickest so far, since the first pays for imports
        self.unfinished = list(reads)
        self.chunks_done = dict.fromkeys(reads, 0)

    def has_chunks(self, report: str) -> bool:
        return self.chunks_done[report] < self._chunk_count

    def note_done(self, report: str, seconds: float) -> None:
        if self.has_chunks(report):
            self.chunks_done[report] += 1
            self._chunk_seconds[report] = min(self._chunk_seconds[report], seconds)
        else:
            self.unfinished.remove(report)

    def _waits_for(self, report: str) -> list[str]:
        """Names the reports to wait for. A chunk needs that chunk of each report it reads. Files need all chunks."""
        if not self.has_chunks(report):
            return [other for other in self.unfinished if self.has_chunks(other)]
        return [other for other in self._reads[report] if self.chunks_done[other] <= self.chunks_done[report]]

    def _seconds_left(self, report: str) -> float:
        steps = max(self._chunk_count - self.chunks_done[report], 1)  # its files take about as long as a chunk
        return steps * self._chunk_seconds[report]

    def _urgency(self, report: str) -> float:
        held_up = [other for other in self.unfinished if self.has_chunks(other) and report in self._waits_for(other)]
        return max(self._seconds_left(each) for each in (report, *held_up))

    def next_report(self, running: Collection[str]) -> str | None:
        """Picks the report with most work left, or one that holds that report up, so that the workers end together."""
        idle = [report for report in self.unfinished if report not in running]
        ready = [report for report in idle if not self._waits_for(report)]
        # Reports that read each other would wait for ever; restatement settles those afterwards.
        if not ready and not running:
            ready = [report for report in idle if self.has_chunks(report)]
        return max(ready, key=self._urgency, default=None)


def _write_files(workspace: Workspace, report: str, span: tuple[date, date]) -> None:
    with suppress(FilesOwedError):
        write_outputs(workspace, report, span)


def run_reports(workspace: Workspace, reports: Sequence[str], first: date, last: date) -> list[RunOutcome]:
    """Runs the reports. Files that cannot be written stop none: `restate`, which follows, tries again and raises."""
    ordered = workspace.plan.reports_in_order(list(reports))
    spans = chunks(first, min(last, workspace.today))
    if len(ordered) > 1 and len(spans) >= _CHUNKS_WORTH_A_WORKER and (os.cpu_count() or 1) > 1:
        try:
            return _side_by_side(workspace, ordered, spans)
        except BrokenProcessPool as error:
            raise BalizaError(
                message(
                    "worker-process-died",
                    "a worker process died. Each year is stored whole or not at all: run it again",
                )
            ) from error
    outcomes = []
    for report in ordered:
        outcomes.append(run_range(workspace, report, first, last))
        _write_files(workspace, report, (first, last))
    return outcomes


@cache
def _worker_workspace(environ: Environ) -> Workspace:
    """Keeps one workspace for the life of a worker process, with its connection and its catalog."""
    return Workspace(Settings(dict(environ)))


def _with_own_workspace(environ: Environ, step: Callable[..., Any], *arguments: Any) -> Any:
    return step(_worker_workspace(environ), *arguments)


def _work_through(
    workspace: Workspace, reports: list[str], spans: list[tuple[date, date]], free: list[Worker]
) -> list[RunOutcome]:
    outcomes = {report: RunOutcome(report) for report in reports}
    reads = {report: workspace.plan.reports_read_by(report).intersection(reports) - {report} for report in reports}
    backlog = Backlog(reads, len(spans))
    whole = (spans[0][0], spans[-1][1])
    running: dict[Future[Any], _Job] = {}
    while backlog.unfinished:
        while free and (report := backlog.next_report({job.report for job in running.values()})):
            worker = free.pop()
            if backlog.has_chunks(report):
                span = spans[backlog.chunks_done[report]]
                workspace.progress(COMPUTING(report=report_name(report), days=span_text(*span)))
                future = worker(run_range, report, *span)
            else:
                workspace.progress(WRITING_FILES(report=report_name(report)))
                future = worker(_write_files, report, whole)
            running[future] = _Job(report, worker, started=time.monotonic())
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            job = running.pop(future)
            if outcome := future.result():
                outcomes[job.report].join(outcome)
            backlog.note_done(job.report, time.monotonic() - job.started)
            free.append(job.worker)
    return list(outcomes.values())


def _side_by_side(workspace: Workspace, reports: list[str], spans: list[tuple[date, date]]) -> list[RunOutcome]:
    """Runs the reports in a thread and in one other process. Writers take turns, so more workers gain little."""
    environ = tuple(workspace.settings.environ.items())
    quiet = workspace.refreshed()
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=end_with_parent) as process,
        ThreadPoolExecutor(1) as thread,
    ):

        def in_this_process(step: Callable[..., Any], *arguments: Any) -> Future[Any]:
            return thread.submit(step, quiet, *arguments)

        def in_other_process(step: Callable[..., Any], *arguments: Any) -> Future[Any]:
            return process.submit(_with_own_workspace, environ, step, *arguments)

        return _work_through(workspace, reports, spans, [in_other_process, in_this_process])
