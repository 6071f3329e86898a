"""The speed benchmark. Run it with `make bench`."""
