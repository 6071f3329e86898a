"""Lists, for the catalogs, the headings that Great Expectations writes into a Data Docs page, and its columns."""

from baliza.messages import marked, marked_in

DATA_DOCS_HEADINGS = (
    marked("Statistics"),
    marked("Evaluated Expectations"),
    marked("Successful Expectations"),
    marked("Unsuccessful Expectations"),
    marked("Success Percent"),
    marked("Status"),
    marked("Expectation"),
    marked("Observed Value"),
    marked("Unexpected Value"),
    marked("Sampled Unexpected Values"),
    marked("Count"),
)
# The columns that the shipped checks compare in pairs. A page names them beside their failing values.
GATE_COLUMNS = (
    marked_in("column", "value"),
    marked_in("column", "floor"),
    marked_in("column", "ceiling"),
    marked_in("column", "low"),
    marked_in("column", "high"),
    marked_in("column", "jump"),
    marked_in("column", "first_jump"),
    marked_in("column", "jump_warns"),
    marked_in("column", "jump_blocks"),
    marked_in("column", "hour"),
    marked_in("column", "last_hour"),
    marked_in("column", "rows_in_day"),
    marked_in("column", "rows_expected"),
    marked_in("column", "day_mean"),
    marked_in("column", "daily_ceiling"),
)
