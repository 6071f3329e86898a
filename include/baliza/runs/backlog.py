"""Which report a free worker takes next, in a run of several years."""

import math
from collections.abc import Collection, Mapping


class Backlog:
    """What is left of each report: its chunks in order, and then its files."""

    def __init__(self, reads: Mapping[str, Collection[str]], chunk_count: int) -> None:
        """`reads` has every report of the run, with the others that it builds on."""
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
        """A chunk follows the same chunk of the reports that it reads. Files can show any report, so they go last."""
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
        """The one with most left to do, or that holds such a one up, so that the workers end together."""
        idle = [report for report in self.unfinished if report not in running]
        ready = [report for report in idle if not self._waits_for(report)]
        # Reports that read each other would wait for ever; restatement settles those afterwards.
        if not ready and not running:
            ready = [report for report in idle if self.has_chunks(report)]
        return max(ready, key=self._urgency, default=None)
