"""The append-only store, the raw archive, and reads as of any moment."""
