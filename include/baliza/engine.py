"""The version of the engine: the code that turns a snapshot and a catalog into prices."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

_SOURCES = ("calendars/**/*.py", "catalog/**/*.py", "pricing/**/*.py", "records/**/*.py", "exact.py", "names.py")


@cache
def engine_version() -> str:
    """The package's version and a digest of that code, so that two builds of one version are told apart."""
    package = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted(path for pattern in _SOURCES for path in package.glob(pattern)):
        digest.update(path.read_bytes())
    return f"{version('baliza')}+{digest.hexdigest()[:10]}"


def engine_name(recorded: str) -> str:
    """A run's engine, for people. The first release recorded none."""
    return recorded or "unrecorded"
