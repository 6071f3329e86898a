"""Finds the sources that other packages add through the entry point `baliza.sources`."""

import re
from collections.abc import Collection
from importlib.metadata import EntryPoint, entry_points

from baliza.errors import BalizaError, reason_of
from baliza.messages import Text, joined, message
from baliza.sources.declaration import Source

GROUP = "baliza.sources"
_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")  # it names a folder and a DAG too


def _refusal(point: EntryPoint, cause: Text) -> BalizaError:
    package = point.dist.name if point.dist else message("package-unknown", "unknown")
    return BalizaError(
        message(
            "entry-point-refused",
            "the {group} entry point `{point}` of the package {package} {cause}. Mend or uninstall that package.",
            group=GROUP,
            point=joined([point.name, point.value], " = "),
            package=package,
            cause=cause,
        )
    )


def _source_at(point: EntryPoint) -> Source:
    try:
        source = point.load()
    except Exception as error:  # another package's code can raise anything
        fault = joined([type(error).__name__, reason_of(error)], ": ")
        raise _refusal(point, message("entry-point-not-loaded", "cannot be loaded ({fault})", fault=fault)) from error
    if not isinstance(source, Source):
        raise _refusal(
            point, message("entry-point-not-source", "is a {type}, not a Source", type=type(source).__name__)
        )
    if not _NAME.fullmatch(source.name):
        raise _refusal(
            point,
            message(
                "source-name-malformed",
                "has the name {name!r}, which is not lower-case words joined by hyphens",
                name=source.name,
            ),
        )
    return source


def added_sources(taken: Collection[str]) -> list[Source]:
    """Loads the sources of all installed packages. Refuses a source whose name is already in use."""
    added: dict[str, Source] = {}
    for point in sorted(entry_points(group=GROUP), key=lambda point: (point.name, point.value)):
        source = _source_at(point)
        if source.name in taken or source.name in added:
            raise _refusal(
                point, message("source-name-taken", "has the name {name!r}, which is already in use", name=source.name)
            )
        added[source.name] = source
    return list(added.values())
