"""Words a parser's account for a receipt: what became of a file's sheets, columns and rows."""

from collections.abc import Iterator, Mapping, Sequence

from baliza.intake.account import Account, Part, PartFate, RowGroup
from baliza.messages import CountedReason, Reason, Text, grouped, listed, message

_SHEETS: dict[PartFate, Reason] = {  # not shown: the keys
    "used": Reason("receipt-sheets-used", "Sheets used: {names}"),
    "converted": Reason("receipt-sheets-converted", "Sheets converted: {names}"),
    "hidden": Reason("receipt-sheets-hidden", "Sheets hidden: {names}"),
    "left out": Reason("receipt-sheets-left-out", "Sheets left out: {names}"),
}
_COLUMNS: dict[PartFate, Reason] = {  # not shown: the keys
    "used": Reason("receipt-columns-used", "Columns used: {names}"),
    "converted": Reason("receipt-columns-converted", "Columns converted: {names}"),
    "hidden": Reason("receipt-columns-hidden", "Columns hidden: {names}"),
    "left out": Reason("receipt-columns-left-out", "Columns left out: {names}"),
}
_ROWS: dict[PartFate, Reason] = {  # not shown: the keys
    "used": CountedReason("receipt-rows-used", "Row {where}, used: {why}", "Rows {where}, used: {why}"),
    "converted": CountedReason(
        "receipt-rows-converted", "Row {where}, converted: {why}", "Rows {where}, converted: {why}"
    ),
    "hidden": CountedReason("receipt-rows-hidden", "Row {where}, hidden: {why}", "Rows {where}, hidden: {why}"),
    "left out": CountedReason("receipt-rows-left-out", "Row {where}, left out: {why}", "Rows {where}, left out: {why}"),
}


def _part_text(part: Part) -> Text:
    if part.why:
        return message("receipt-part-with-reason", "{name} ({why})", name=part.name, why=part.why)
    return part.name


def _part_lines(parts: Sequence[Part], headings: Mapping[PartFate, Reason], most: int) -> Iterator[Text]:
    """Lists, for each fate, the sheets or columns that had it, each with its reason."""
    for fate in dict.fromkeys(part.fate for part in parts):
        names = dict.fromkeys(_part_text(part) for part in parts if part.fate == fate)
        yield headings[fate](names=listed(names, most))


def _group_line(group: RowGroup, most: int) -> Text:
    where = listed(group.where.split(", "), most)
    if group.sheet:
        where = message("receipt-rows-of-sheet", "{rows} of sheet {sheet}", rows=where, sheet=group.sheet)
    return _ROWS[group.fate](count=group.count, where=where, why=group.why)


def account_lines(account: Account, most: int) -> Iterator[Text]:
    """Yields the account's lines. Each lists at most `most` names or spans of rows."""
    if account.profile:
        yield message("receipt-profile", "Profile: {profile}", profile=account.profile)
    yield from _part_lines(account.sheets, _SHEETS, most)
    yield from _part_lines(account.columns, _COLUMNS, most)
    if account.rows:
        yield message(
            "receipt-row-counts",
            "Rows: {total} in all; {used} used, {converted} converted, {hidden} hidden, {left_out} left out",
            total=grouped(account.count()),
            used=grouped(account.count("used")),
            converted=grouped(account.count("converted")),
            hidden=grouped(account.count("hidden")),
            left_out=grouped(account.count("left out")),  # not shown
        )
    yield from (_group_line(group, most) for group in account.rows if group.why)
    yield from account.notes
