"""The package's one clock. All code asks it for the time, so a test can set the time in one place."""

from datetime import UTC, datetime


def now() -> datetime:
    return datetime.now(UTC)
