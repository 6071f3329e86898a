"""Brings the catalogs of earlier releases to today's form, and keeps the retired switches working in overrides.

A retired switch is a `rule.` constant that is no longer shipped. While it is off, the first release's rule applies.
`pricing/legacy/` holds those rules.
"""

from importlib.resources import files
from typing import Any

from baliza.catalog.document import CatalogDocument, entry_names

# The rules that each methodology changed. A catalog of an earlier methodology keeps the old form of each.
_RULES_CHANGED = {
    2: (
        "assumed-rate-is-estimate",
        "carry-limit",
        "later-terms-cut-short",
        "listed-fit",
        "mean-after-its-month",
        "own-bounds",
        "own-period",
        "posted-by-modality",
        "tariff-by-zone",
        "thin-scrutiny",
        "units-in-service",
    ),
    3: ("hold-the-unusual", "one-deal", "type-by-nearness"),
}
HOLDS_SWITCH = "rule.hold-the-unusual"  # a desk may switch this off, to keep the holds of methodology 2
_RETIRED = [f"rule.{rule}" for rule in _RULES_CHANGED[2]]
_SWITCHES = [*_RETIRED, HOLDS_SWITCH]
_ON = {"values": {"1900-01-01": 1}}
# The constants that a run reads and an earlier catalog lacks, each at the value that changes none of its prices.
_ADDED_SINCE = {"gas.confidential.fewest": 3, "gas.reset.every": 3}


def with_added_constants(sections: dict[str, Any]) -> dict[str, Any]:
    constants = sections.get("constants")
    if not isinstance(constants, dict):
        return sections  # the catalog is refused when it is opened
    added = {name: {"values": {"1900-01-01": value}} for name, value in _ADDED_SINCE.items() if name not in constants}
    return sections | {"constants": constants | added}


def with_switches_on(sections: dict[str, Any]) -> dict[str, Any]:
    """Adds the retired switches as they were last shipped, for overrides to merge into."""
    return sections | {"constants": sections["constants"] | dict.fromkeys(_SWITCHES, _ON)}


def with_overridden_switches(document: CatalogDocument) -> CatalogDocument:
    """Lists the retired switches that an override changed or removed, and drops the others again."""
    constants = document.sections.get("constants")
    if not isinstance(constants, dict):
        return document  # the catalog is refused when it is opened
    # A merge copies each entry that an override names, even if the values stay the same.
    untouched = {name for name in _SWITCHES if constants.get(name) is _ON}
    return CatalogDocument(
        methodology=document.methodology,
        sections=document.sections
        | {"constants": {name: constants[name] for name in constants if name not in untouched}},
        own_entries=document.own_entries if "rule.own-bounds" in constants else [],
        switches=[name for name in _SWITCHES if name not in untouched],
    )


def upgraded(sections: dict[str, Any]) -> CatalogDocument:
    """Converts a catalog that one of the first two releases stored. They stored its sections alone."""
    constants = sections["constants"]
    if not any(name.startswith("rule.") for name in constants):
        return CatalogDocument(methodology=1, sections=sections)
    # The second release held only the entries that it shipped to the bounds of "*".
    shipped = (files(__package__) / "legacy_names.txt").read_text(encoding="utf-8").split()
    return CatalogDocument(
        methodology=2,
        sections=sections,
        own_entries=sorted(entry_names(sections) - set(shipped)) if "rule.own-bounds" in constants else [],
        switches=[name for name in _RETIRED if constants.get(name, {}).get("values") != _ON["values"]],
    )


def old_rules(document: CatalogDocument) -> frozenset[str]:
    """Names the rules whose old form may apply: those changed after the catalog's methodology, and those switched."""
    changed_since = [
        rule for number, rules in _RULES_CHANGED.items() if number > document.methodology for rule in rules
    ]
    return frozenset([*changed_since, *(name.removeprefix("rule.") for name in document.switches)])
