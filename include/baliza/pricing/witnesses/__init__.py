"""Compares prices with other publishers' figures."""
