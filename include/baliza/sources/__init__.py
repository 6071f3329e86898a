"""One module for each publisher, which fetches and parses its files and ends in its `Source`."""
