"""One module for each format of workbook. Each gives its sheets with the cells as they show."""
