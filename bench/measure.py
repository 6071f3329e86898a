"""Timers, and the table of results."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

BALIZA = str(Path(sys.executable).with_name("baliza"))


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float  # of the command and its workers together


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def median_of(count: int, work: Callable[[], object]) -> float:
    return statistics.median(timed(work) for _ in range(count))


def command(home: Path, *arguments: object, **settings: str) -> Usage:
    environ = {"PATH": os.environ["PATH"], "BALIZA_HOME": str(home), "BALIZA_SIGN_OFF": "none", **settings}
    before, started, peak = os.times(), time.perf_counter(), 0
    process = psutil.Popen(
        [BALIZA, *map(str, arguments)], env=environ, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            process.wait(0.2)
    if process.returncode:
        raise RuntimeError(f"baliza {arguments} exited {process.returncode}")
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Usage(time.perf_counter() - started, cpu, peak / 1e9)


def print_result(
    work: str, value: float, unit: str, *, at_most: float | None = None, at_least: float | None = None, note: str = ""
) -> None:
    target = verdict = ""
    if at_most is not None:
        target = f"at most {at_most:g}"
        verdict = "met" if value <= at_most else "MISSED"
    elif at_least is not None:
        target = f"at least {at_least:g}"
        verdict = "met" if value >= at_least else "MISSED"
    print(f"{work:<62}{value:>9.2f} {unit:<6}{target:<14}{verdict:<8}{note}", flush=True)
