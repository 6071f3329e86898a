"""The desk's own tables: one module for each, ending in its `DeskTable`."""
