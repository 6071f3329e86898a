"""Causes that say where another cause was found. Each holds that one in its argument `cause`."""

from baliza.messages import Message, Reason, Text, column_name

IN_COLUMN = Reason("cause-in-column", "{column}: {cause}")
# Its cause is a clause with no subject, such as "is stated both in dollars and in cents". It must suit either gender.
OF_COLUMN = Reason("cause-said-of-column", "{column} {cause}")
IN_ROWS = Reason("cause-in-rows", "{cause} (in rows {rows})")
IN_MANY_ROWS = Reason(
    "cause-in-many-rows",
    "{cause} (in {count} row: {rows} and later ones)",
    "{cause} (in {count} rows: {rows} and later ones)"
)  # fmt: skip
ON_SHEET = Reason("cause-on-sheet", "on the sheet {sheet!r}: {cause}")


def in_column(name: str, cause: Text) -> Message:
    return IN_COLUMN(column=column_name(name), cause=cause)


def of_column(name: str, cause: Text) -> Message:
    return OF_COLUMN(column=column_name(name), cause=cause)
