"""Parses text as numbers, dates, units and qualifiers such as a currency."""
