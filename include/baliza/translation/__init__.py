"""English into Portuguese: fixed words by look-up, and stored messages by matching them to their templates."""

from baliza.translation.catalogs import LANGUAGES, looked_up
from baliza.translation.matching import translated

__all__ = ["LANGUAGES", "looked_up", "marked", "translated"]


def marked(english: str) -> str:
    """Puts a constant's text in the catalog, to be looked up where it is shown."""
    return english
