"""Keeping the desk running: doctor, backup, watching, status and clean-up."""
