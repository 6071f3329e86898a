"""Decides which submissions a market uses, and at what price."""
