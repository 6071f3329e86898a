"""What each report's DAG publishes."""

from collections.abc import Callable
from typing import NamedTuple

from baliza.catalog.model import Catalog


class Job(NamedTuple):
    report: str
    schedule: str  # empty for the report's own
    stages: tuple[str, ...]

    def schedule_in(self, catalog: Catalog) -> str:
        return self.schedule or catalog.report(self.report).schedule


# The DAGs whose files this process has read, by id. A job is whole only once its file has been read to the end.
JOBS: dict[str, Callable[[], Job]] = {}
