"""The HTTP API: published prices, averages and file downloads."""
