"""The catalog as a run stores it."""

from typing import Annotated, Any

from msgspec import Meta, Struct

# A change of rule takes the next number, and the rule's old form goes into the `legacy` modules.
METHODOLOGY = 3
_ENTRY_SECTIONS = ("formulas", "inputs", "markets", "products")


class CatalogDocument(Struct, frozen=True, kw_only=True):
    """The merged sections of a catalog, with all else that a later release needs to read them the same way."""

    methodology: Annotated[int, Meta(le=METHODOLOGY)]
    own_entries: list[str] = []  # the formulas, inputs, markets and products that overrides added
    switches: list[str] = []  # the retired switches that overrides set
    sections: dict[str, Any]


def entry_names(sections: dict[str, Any]) -> set[str]:
    """Names the formulas, inputs, markets and products. A malformed section is skipped here, and refused later."""
    well_formed = [sections[name] for name in _ENTRY_SECTIONS if isinstance(sections.get(name), dict)]
    return {str(name) for entries in well_formed for name in entries}
