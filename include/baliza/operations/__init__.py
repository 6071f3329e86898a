"""Keeping it running: doctor, backup and watching."""
