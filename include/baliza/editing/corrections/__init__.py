"""Correcting or withdrawing a price that is already published."""
