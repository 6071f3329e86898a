"""One table reader, and the desk's own tables."""
