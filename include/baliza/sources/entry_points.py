"""Finds the sources that other packages add through the entry point `baliza.sources`."""

import re
from collections.abc import Collection
from importlib.metadata import EntryPoint, entry_points

from baliza.errors import BalizaError
from baliza.sources.declaration import Source

GROUP = "baliza.sources"
_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")  # it names a folder and a DAG too


def _refusal(point: EntryPoint, cause: str) -> BalizaError:
    package = point.dist.name if point.dist else "unknown"
    return BalizaError(
        f"the {GROUP} entry point `{point.name} = {point.value}` of the package {package} {cause}."
        " Mend or uninstall that package."
    )


def _source_at(point: EntryPoint) -> Source:
    try:
        source = point.load()
    except Exception as error:  # another package's code can raise anything
        raise _refusal(point, f"cannot be loaded ({type(error).__name__}: {error})") from error
    if not isinstance(source, Source):
        raise _refusal(point, f"is a {type(source).__name__}, not a Source")
    if not _NAME.fullmatch(source.name):
        raise _refusal(point, f"has the name {source.name!r}, which is not lower-case words joined by hyphens")
    return source


def added_sources(taken: Collection[str]) -> list[Source]:
    """Loads the sources of all installed packages. Refuses a source whose name is already in use."""
    added: dict[str, Source] = {}
    for point in sorted(entry_points(group=GROUP), key=lambda point: (point.name, point.value)):
        source = _source_at(point)
        if source.name in taken or source.name in added:
            raise _refusal(point, f"has the name {source.name!r}, which is already in use")
        added[source.name] = source
    return list(added.values())
