"""Drafts a profile for a file whose header is refused, from that header and from what it lacks."""

from collections.abc import Sequence
from typing import Any

import yaml

from baliza.errors import FileError, Problem
from baliza.intake.files.cells import cell_at
from baliza.intake.layout import blocks, row_kinds
from baliza.intake.layout.blocks import RowBlock
from baliza.intake.read_state import ON_SHEET, ReadState
from baliza.intake.synonyms import SYNONYMS
from baliza.messages import Text, lines, message
from baliza.names import nearest

_MOST_DRAFTED = 40
_ANY_COLUMN = "COLUMN"
_ANY_SERIES = "SERIES"


def _likely_header(block: RowBlock) -> list[str]:
    """The header that was found or, if it matched next to nothing, the fullest row that has no figure."""
    if block.header.found > 1:
        return [text for text in block.header.texts if text]
    rows = [row_kinds.filled_cells(cells) for _, cells in block.sheet.rows[: blocks.HEADER_WITHIN]]
    worded = [cells for cells in rows if not any(map(row_kinds.is_figure, cells))]
    return [" ".join(str(cell).split())[:80] for cell in max(worded, key=len, default=[])]


def _holds_names(block: RowBlock, title: str) -> bool:
    """Whether the first cell under a header starts with a letter, as a ticker does and a price or volume does not."""
    header = block.header
    below = [cells for number, cells in blocks.filled_rows(block.sheet) if header.rows and number > header.rows[-1]]
    return bool(below) and title in header.texts and str(cell_at(below[0], header.texts.index(title)))[:1].isalpha()


def _guesses(strange: Sequence[str], block: RowBlock, state: ReadState) -> dict[str, str]:
    """The column that each unknown header is nearly the name of."""
    by_alias = {
        alias.strip(): column.name
        for column in state.columns
        if column.name not in block.header.positions
        for alias in f"{column.name},{column.aliases},{SYNONYMS.get(column.name, '')}".split(",")
        if alias
    }
    return {text: by_alias[alias] for text in strange if (alias := nearest(text, by_alias, cutoff=0.75))}


def _keys_for(strange: Sequence[str], block: RowBlock, state: ReadState) -> dict[str, Any]:
    """The profile's keys that place each unknown header, and that supply what no header can."""
    guesses = _guesses(strange, block, state)
    lacking = blocks.missing_columns(block.header, state, block.supplied)
    missing = [name for name in lacking if name not in guesses.values()]
    unplaced = [text for text in strange if text not in guesses]
    if state.read_wide and (block.header.wide_columns or {"series", "value"} <= set(missing)):
        if "date" in missing and unplaced:
            guesses[unplaced.pop(0)] = "date"
        return {"series": dict.fromkeys(unplaced, _ANY_SERIES), "columns": guesses}
    if missing == ["series"] and not any(_holds_names(block, text) for text in unplaced):
        return {"columns": guesses, "ignore": unplaced, "defaults": {"series": _ANY_SERIES}}
    if len(missing) == len(unplaced) == 1:
        return {"columns": guesses | {unplaced[0]: missing[0]}}
    defaults = {} if unplaced else {name: name.upper() for name in missing}
    return {"columns": guesses | dict.fromkeys(unplaced, _ANY_COLUMN), "defaults": defaults}


def _draft(block: RowBlock, state: ReadState) -> dict[str, Any]:
    header = block.header
    if header.tickers:
        tickers = list(dict.fromkeys(header.tickers.values()))[:_MOST_DRAFTED]
        unknown = [ticker for at, ticker in header.tickers.items() if at not in header.wide_columns]
        return {"headers": tickers, "series": dict.fromkeys(unknown[:_MOST_DRAFTED], _ANY_SERIES)} if unknown else {}
    texts = _likely_header(block)[:_MOST_DRAFTED]
    read = {header.texts[at] for at in (*header.positions.values(), *header.wide_columns)}
    ignored = [header.texts[at] for at in header.ignored]
    strange = [text for text in texts if text not in read and text not in ignored]
    lacks_only_series = blocks.missing_columns(header, state, block.supplied) == ["series"]
    if len(texts) < 2 or not (strange or lacks_only_series):
        return {}
    draft = {"headers": texts, **_keys_for(strange, block, state)}
    # The draft takes the place of any profile that the file was read by, so it keeps what that one settled.
    mapped = {header.texts[header.positions[name]]: name for name in sorted(header.mapped & header.positions.keys())}
    return draft | {"columns": mapped | draft["columns"], "ignore": [*ignored, *draft.get("ignore", ())]}


def draft_for(block: RowBlock, state: ReadState) -> Text:
    """A profile to fill in, with a guess for each unknown header. Empty if none could help."""
    draft = _draft(block, state)
    if not draft:
        return ""
    keys = {"kind": state.kind, **draft, "dates": state.profile.dates}
    profile = {key: value for key, value in keys.items() if value}
    text = yaml.safe_dump({"profiles": {f"my-{state.kind}": profile}}, allow_unicode=True, sort_keys=False)
    advice = message(
        "profile-drafted",
        "to read such files as they are, check and complete this profile, and put it in the catalog overrides:",
    )
    return lines([advice, text])


def header_refusal(block: RowBlock, cause: Text, state: ReadState) -> FileError:
    """The error for a faulty header, with a draft profile if one could help."""
    if state.has_many_sheets:
        cause = ON_SHEET(sheet=block.sheet.name, cause=cause)
    problems = [Problem(block.header.rows[0], cause)]
    if state.is_desk and (draft := draft_for(block, state)):
        problems.append(Problem(block.header.rows[0], draft))
    return FileError(problems)
