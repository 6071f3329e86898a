"""Opens a file as sheets of cells. Each workbook format has a module."""
