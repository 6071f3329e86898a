"""Renders messages and fixed texts in English or Portuguese."""

from baliza.translation.catalogs import LANGUAGES
from baliza.translation.renderer import Renderer

__all__ = ["LANGUAGES", "Renderer"]
