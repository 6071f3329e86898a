"""The one table reader. It opens a file, finds the table, parses the cells and builds the rows."""
