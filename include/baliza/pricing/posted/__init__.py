"""Refiners' posted prices."""
