"""English into Portuguese: fixed words by look-up, and stored messages by matching them to their templates."""

from baliza.translation.catalogs import LANGUAGES, looked_up
from baliza.translation.matching import translated

__all__ = ["LANGUAGES", "looked_up", "marked", "translated"]


def marked(english: str) -> str:
    """Marks a constant's text for the catalogs, and returns it unchanged. Translate it where it is shown."""
    return english
