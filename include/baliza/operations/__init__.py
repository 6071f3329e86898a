"""Keeping it running: doctor, backup, watching, status and clean-up."""
