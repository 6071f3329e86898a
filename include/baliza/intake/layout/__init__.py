"""Finds the table in a file: its sheets, headers, rows of data and notes."""
