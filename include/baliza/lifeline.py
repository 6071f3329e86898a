"""Ends child processes when their parent dies, however it dies.

The parent holds one end of a pipe, which the system closes even after SIGKILL. That wakes the other end.
"""

import multiprocessing
import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress

import psutil

_SECONDS_TO_END = 8


def end_with_parent() -> None:
    """Makes a worker of `multiprocessing` exit when its parent dies. Give it to a pool as the initializer."""
    parent = multiprocessing.parent_process()
    assert parent, "only a worker has a parent to wait for"

    def exit_after_parent() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=exit_after_parent, daemon=True).start()


def end_families(processes: Iterable[psutil.Process]) -> None:
    """Asks these processes and their descendants to end, and kills those that do not."""
    family = [process for process in processes if process.is_running()]
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for member in list(family):
            with suppress(psutil.Error):
                family += [child for child in member.children(recursive=True) if child not in family]
        for member in family:
            with suppress(psutil.Error):
                end(member)
        _, family = psutil.wait_procs(family, timeout=_SECONDS_TO_END)


class Lifeline:
    """A small process that outlives this one, to end the programs that are tied to it."""

    def __init__(self) -> None:
        # It has a session of its own, so that a signal to this process's whole group spares it.
        self._guard = subprocess.Popen(
            [sys.executable, "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,
        )

    def tie(self, pid: int) -> None:
        assert self._guard.stdin
        self._guard.stdin.write(f"{pid}\n".encode())

    def cut(self) -> None:
        """Ends the tied programs that still run, and then the small process."""
        self._guard.communicate()


def _guard() -> None:
    tied = []
    for line in sys.stdin:  # ends when the parent cuts the line, or dies
        with suppress(psutil.NoSuchProcess):
            tied.append(psutil.Process(int(line)))
    end_families(tied)


if __name__ == "__main__":
    _guard()
