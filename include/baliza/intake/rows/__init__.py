"""Fills a table's rows with typed values, one column at a time."""
