"""Released DAG files import these from here."""

from baliza.kinds import SOURCES, sources_in_use

__all__ = ["SOURCES", "sources_in_use"]
