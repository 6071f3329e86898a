"""Builds rows of typed values from a table's cells, one column at a time."""
