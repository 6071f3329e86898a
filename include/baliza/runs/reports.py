"""Runs several reports over a range, and writes their files. Years of history use two processes."""

import multiprocessing
import os
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from datetime import date
from functools import cache

from baliza.calendars.days import span_text
from baliza.errors import BalizaError
from baliza.runs.compute import Outcome, chunks, run_range
from baliza.runs.outputs import write_outputs
from baliza.settings import Settings
from baliza.workspace import Workspace

Environ = tuple[tuple[str, str], ...]

_WORKERS = 2  # writers take turns, so more gain little
_CHUNKS_WORTH_A_WORKER = 3  # a worker spends seconds on imports


def run_reports(workspace: Workspace, reports: Sequence[str], first: date, last: date) -> list[Outcome]:
    ordered = workspace.plan.reports_in_order(list(reports))
    spans = chunks(first, min(last, workspace.today))
    if len(ordered) > 1 and len(spans) >= _CHUNKS_WORTH_A_WORKER and (os.cpu_count() or 1) > 1:
        try:
            return _side_by_side(workspace, ordered, spans)
        except BrokenProcessPool as error:
            raise BalizaError("a worker process died. Each year is stored whole or not at all: run it again") from error
    outcomes = []
    for report in ordered:
        outcomes.append(run_range(workspace, report, first, last))
        write_outputs(workspace, report, (first, last))
    return outcomes


@cache
def _worker_workspace(environ: Environ) -> Workspace:
    """One for the life of a worker, which so keeps its connection, its catalog and the lines that it has read."""
    return Workspace(Settings(dict(environ)))


def _run_chunk(environ: Environ, report: str, span: tuple[date, date]) -> Outcome:
    return run_range(_worker_workspace(environ), report, *span)


def _write_files(environ: Environ, report: str, span: tuple[date, date]) -> None:
    write_outputs(_worker_workspace(environ), report, span)


def _side_by_side(workspace: Workspace, reports: list[str], spans: list[tuple[date, date]]) -> list[Outcome]:
    """A report's chunks go in order, each after the same chunk of the reports that it reads."""
    outcomes = {report: Outcome(report) for report in reports}
    done = dict.fromkeys(reports, 0)
    reads = {report: (workspace.plan.reports_read_by(report) & set(reports)) - {report} for report in reports}
    environ = tuple(workspace.settings.environ.items())
    whole = (spans[0][0], spans[-1][1])
    running: dict[Future[Outcome], str] = {}
    files: list[Future[None]] = []
    with ProcessPoolExecutor(_WORKERS, multiprocessing.get_context("spawn")) as pool:
        finished: list[str] = []
        while waiting := [report for report in reports if done[report] < len(spans)]:
            idle = [report for report in waiting if report not in running.values()]
            ready = [report for report in idle if all(done[other] > done[report] for other in reads[report])]
            # Reports that read each other would wait for ever; restatement settles those afterwards.
            if not ready and not running:
                ready = idle
            for report in sorted(ready, key=done.__getitem__)[: _WORKERS - len(running)]:
                workspace.progress(f"Computing {report}, {span_text(*spans[done[report]])}")
                running[pool.submit(_run_chunk, environ, report, spans[done[report]])] = report
            # Files go to a worker that has no chunk to do, since other reports wait for chunks.
            if finished and len(running) < _WORKERS:
                files.append(pool.submit(_write_files, environ, finished.pop(0), whole))
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                report = running.pop(future)
                outcomes[report].join(future.result())
                done[report] += 1
                if done[report] == len(spans):
                    finished.append(report)
        workspace.progress("Writing the files")
        for written in files + [pool.submit(_write_files, environ, report, whole) for report in reversed(finished)]:
            written.result()
    return list(outcomes.values())
