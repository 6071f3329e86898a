"""Reads the shipped YAML and a desk's overrides into one document."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from string import Template
from typing import Any

import yaml
from msgspec.structs import asdict

from baliza.catalog import legacy
from baliza.catalog.document import METHODOLOGY, CatalogDocument, entry_names
from baliza.errors import BadValueError, CatalogError, reason_of
from baliza.messages import Reason, grouped

_MAX_VALUES = 200_000
_CHARACTERS_IN_A_VALUE = 100  # a longer text counts as several values
_MAX_REPEATS = 2000
_GIVEN_TWICE = Reason("catalog-key-given-twice", "{name!r} is given twice in the mapping that starts on line {line}")
_NOT_FILLED = Reason("catalog-each-not-filled", "{file}: {entry}: `each` does not fill {cause}")
_TOO_LARGE = Reason("catalog-file-too-large", "{file} expands to more than {most} values")
_TOO_MANY_REPEATS = Reason("catalog-each-too-long", "{file} makes more than {most} entries with `each`")
_NOT_YAML = Reason("catalog-file-not-yaml", "{file} is not valid catalog YAML: {cause}")
_NOT_A_MAPPING = Reason("catalog-file-not-a-mapping", "{file} must be a mapping of catalog sections")


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Leaves decimals and dates as text, so that no number passes through a binary float."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[str, Any]:
        names = [key.value for key, _ in node.value if isinstance(key.value, str) and key.value != "<<"]
        if len(set(names)) < len(names):
            repeated = next(name for name in names if names.count(name) > 1)
            raise BadValueError(_GIVEN_TWICE(name=repeated, line=node.start_mark.line + 1))
        return {str(key): value for key, value in super().construct_mapping(node, deep).items()}


def _whole_or_text(loader: _Loader, node: yaml.ScalarNode) -> int | str:
    # YAML would read 17:15 as a base-60 number.
    return int(node.value) if node.value.lstrip("-").isdecimal() else node.value


for _tag in ("float", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda _, node: node.value)
_Loader.add_constructor("tag:yaml.org,2002:int", _whole_or_text)


def _filled(node: Any, values: Mapping[str, Any]) -> Any:
    """Returns a copy of the node with each $name replaced by its value."""
    if isinstance(node, dict):
        return {_filled(key, values): _filled(value, values) for key, value in node.items()}
    if isinstance(node, list):
        return [_filled(item, values) for item in node]
    if not isinstance(node, str) or "$" not in node:
        return node
    name = node.removeprefix("$")
    if node.startswith("$") and name in values:
        return values[name]  # a $name on its own may stand for a list or a mapping
    return Template(node).substitute(values)


class _Size:
    """Counts one file's values as it is expanded. Aliases and `each` can make a few lines stand for millions."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._values = 0
        self._repeats = 0

    def add(self, document: Any) -> None:
        waiting = [document]
        while waiting:
            node = waiting.pop()
            self._values += 1
            if isinstance(node, str):
                self._values += len(node) // _CHARACTERS_IN_A_VALUE
            if self._values > _MAX_VALUES:
                raise CatalogError(_TOO_LARGE(file=self._file, most=grouped(_MAX_VALUES)))
            if isinstance(node, dict | list):
                waiting.extend(node.values() if isinstance(node, dict) else node)

    def add_repeat(self, entry: Any) -> None:
        self._repeats += 1
        if self._repeats > _MAX_REPEATS:
            raise CatalogError(_TOO_MANY_REPEATS(file=self._file, most=grouped(_MAX_REPEATS)))
        self.add(entry)


def _expanded(section: Any, file: str, size: _Size) -> Any:
    """Repeats each entry that has an `each` list, filling its $names from one item at a time."""
    if not isinstance(section, dict):
        return section
    entries = {}
    for name, entry in section.items():
        if not (isinstance(entry, dict) and "each" in entry):
            entries[name] = entry
            continue
        body = {key: value for key, value in entry.items() if key != "each"}
        try:
            for values in entry["each"]:
                repeat = _filled(body, values)
                size.add_repeat(repeat)
                entries[_filled(name, values)] = repeat
        except (KeyError, TypeError, ValueError) as error:
            raise CatalogError(_NOT_FILLED(file=file, entry=name, cause=str(error))) from error
    return entries


def _read(file: str, content: bytes) -> dict[str, Any]:
    size = _Size(file)
    try:
        document = yaml.load(content, _Loader) or {}
        size.add(document)
        json.dumps(document)
    except (yaml.YAMLError, ValueError, TypeError) as error:
        raise CatalogError(_NOT_YAML(file=file, cause=reason_of(error))) from error
    if not isinstance(document, dict):
        raise CatalogError(_NOT_A_MAPPING(file=file))
    return {name: _expanded(section, file, size) for name, section in document.items() if not name.startswith("x-")}


def _merged(base: Any, override: Any) -> Any:
    """Applies an override: mappings merge, null removes an entry, and anything else replaces."""
    if not (isinstance(base, dict) and isinstance(override, dict)):
        return override
    merged = base | {key: _merged(base.get(key), value) for key, value in override.items()}
    return {key: value for key, value in merged.items() if value is not None}


@cache
def _shipped() -> dict[str, Any]:
    """Reads the catalog that comes with the package."""
    document: dict[str, Any] = {}
    for path in sorted((files(__package__) / "data").iterdir(), key=lambda path: path.name):
        document = _merged(document, _read(path.name, path.read_bytes()))
    return document


def _with_sources_switched_off(override: dict[str, Any]) -> dict[str, Any]:
    """Turns `NAME: null` under `sources` into `enabled: false`, since a source with no entry is on."""
    sources = override.get("sources")
    if not isinstance(sources, dict):
        return override
    removed = {name: {"enabled": False} for name, entry in sources.items() if entry is None}
    return override | {"sources": sources | removed}


def catalog_document(overrides: Mapping[str, bytes]) -> str:
    """Returns the whole catalog as JSON. A run stores this text, so that its prices can be replayed."""
    sections = legacy.with_switches_on(_shipped())
    for file in sorted(overrides):
        sections = _merged(sections, _with_sources_switched_off(_read(file, overrides[file])))
    own_entries = sorted(entry_names(sections) - entry_names(_shipped()))
    document = CatalogDocument(methodology=METHODOLOGY, own_entries=own_entries, sections=sections)
    fields = asdict(legacy.with_overridden_switches(document))
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
