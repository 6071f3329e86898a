"""Methodology as data: YAML entries with effective dates, and their typed loader."""
