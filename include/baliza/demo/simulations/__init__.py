"""One module for each simulated publisher, named as in sources/ and ending in its routes."""
