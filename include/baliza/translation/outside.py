"""Lists, for the catalogs, the English that Great Expectations writes into a Data Docs page."""

from baliza.messages import marked

DATA_DOCS = (
    marked("Statistics"),
    marked("Evaluated Expectations"),
    marked("Successful Expectations"),
    marked("Unsuccessful Expectations"),
    marked("Success Percent"),
    marked("Expectation"),
    marked("Observed Value"),
    marked("Unexpected Value"),
    marked("Sampled Unexpected Values"),
    marked("Count"),
    "{share}% unexpected",
    "≈{share}% unexpected",
    "{count} unexpected values found. {share}% of {total} total rows.",
    "{count} unexpected values found. ≈{share}% of {total} total rows.",
)
