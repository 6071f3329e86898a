"""A seeded simulated market, and a local server that speaks the publishers' formats."""
