"""Prices worked out from other prices, by a formula or a conversion."""
