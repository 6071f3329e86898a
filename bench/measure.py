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
HEADER = "| Part | Work | Measured | Target | Detail |\n| --- | --- | --- | --- | --- |"


class UnavailableError(Exception):
    """A part needs something that this machine lacks."""


class Result(NamedTuple):
    work: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    def _target(self) -> str:
        if self.at_most is not None:
            target, is_met = f"{self.at_most:g} {self.unit}", self.value <= self.at_most
        elif self.at_least is not None:
            target, is_met = f"At least {self.at_least:g} {self.unit}", self.value >= self.at_least
        else:
            return "None"
        return target if is_met else f"{target}, **missed**"

    def row(self, part: str) -> str:
        """A row of the table under HEADER."""
        figure = f"{self.value:.0f}" if self.value >= 10 else f"{self.value:.2f}"
        return f"| `{part}` | {self.work} | {figure} {self.unit} | {self._target()} | {self.detail} |"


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
    """Runs `baliza` in a process of its own, and measures it."""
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
