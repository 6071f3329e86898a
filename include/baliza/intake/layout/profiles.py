"""Finds the profile that a file is read by, and drafts one for a file whose headers are not known."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import PurePath

import yaml

from baliza.catalog.entries.profiles import Profile
from baliza.errors import FileError, NotFoundError, Problem, reason_of
from baliza.intake.account import Upload
from baliza.intake.columns import Column, header_key, of_column
from baliza.intake.files.cells import Cell, Sheet
from baliza.intake.layout import blocks, row_kinds
from baliza.intake.layout.blocks import RowBlock
from baliza.intake.layout.headers import heading_of
from baliza.intake.qualifier_columns import parse_unit
from baliza.intake.read_state import ON_SHEET, ReadState
from baliza.intake.synonyms import SYNONYMS
from baliza.messages import Advice, Reason, Text, joined, lines, message
from baliza.names import nearest, slug, unknown

_PLACE_COLUMNS = ("origin", "destination", "mill")
_MOST_DRAFTED = 40
_WRONG = Reason("profile-wrong", "the profile {profile} is wrong: {cause}")
_CHOOSE_ONE = Advice(
    command=message("choose-profile-by-flag", "choose one with --profile"),
    page=message("choose-profile-in-form", "choose one in the upload form's field 'Profile'"),
)


def _has_headers(profile: Profile, heads: Sequence[Sheet]) -> bool:
    headers = profile.headers or (() if profile.files else tuple(profile.columns))
    wanted = {header_key(header) for header in headers}
    return bool(wanted) and any(
        wanted <= {form for cell in cells for form in heading_of(str(cell)[:200], True).names}
        for head in heads
        for _, cells in head.rows
    )


def _has_name(profile: Profile, file_name: str) -> bool:
    return any(fnmatchcase(PurePath(file_name).name.casefold(), pattern.casefold()) for pattern in profile.files)


def forced_profile(upload: Upload, kind: str) -> str:
    """The name that the user gave, once it is known to be a profile for this kind of file."""
    profiles = upload.catalog.data.profiles
    if upload.profile not in profiles:
        raise NotFoundError(unknown("profile", upload.profile, profiles))
    if profiles[upload.profile].kind != kind:
        raise NotFoundError(
            message(
                "profile-of-other-kind",
                "the profile {profile} is for {own}, not for {kind}",
                profile=upload.profile,
                own=profiles[upload.profile].kind,
                kind=kind,
            )
        )
    return upload.profile


def matching_profile(upload: Upload, kind: str, heads: Sequence[Sheet]) -> str:
    """The name of the profile that matches a file, or ''. A match by file name wins over a match by headers."""
    profiles = {name: profile for name, profile in upload.catalog.data.profiles.items() if profile.kind == kind}
    names = [name for name, profile in profiles.items() if _has_name(profile, upload.name)]
    if len(names) != 1:
        names = [name for name in names or profiles if _has_headers(profiles[name], heads)] or names
    if len(names) > 1:
        raise FileError(
            message(
                "several-profiles-match",
                "the profiles {profiles} all match it; {advice}",
                profiles=joined(names),
                advice=_CHOOSE_ONE,
            )
        )
    return next(iter(names), "")


def check_profile(name: str, profile: Profile, columns: Sequence[Column]) -> None:
    """Refuses a profile with an unknown column or unit. A misspelt column's unit or default would go unused."""
    known = [column.name for column in columns]
    units = [key for key in profile.units if key not in profile.series]
    for column in (*profile.columns.values(), *profile.defaults, *profile.values, *units):
        if column not in known:
            raise FileError(_WRONG(profile=name, cause=unknown("column", column, known)))
    for column, unit in profile.units.items():
        try:
            parse_unit(unit)
        except ValueError as error:
            raise FileError(_WRONG(profile=name, cause=of_column(column, reason_of(error)))) from error


def renamings(profile: Profile, column: str) -> dict[str, str]:
    """Maps the slug of each word that a profile renames in a column to the word that the table knows."""
    words = dict(profile.values.get(column, {}))
    if column == "series":
        words |= profile.series
    elif column == "product":
        words |= profile.products
    elif column in _PLACE_COLUMNS:
        words |= profile.places
    return {word_key(theirs): ours for theirs, ours in words.items()}


def word_key(word: str) -> str:
    return slug(word) or word.strip()


def default_of(profile: Profile, column: str) -> Cell:
    """The profile's value for an empty cell. A default time is left to `add_zones`, for dates that have no time."""
    return "" if column == "time" else str(profile.defaults.get(column, ""))


def _likely_header(block: RowBlock) -> list[str]:
    if block.header.found > 1:
        return [text for text in block.header.texts if text]
    rows = [row_kinds.filled_cells(cells) for _, cells in block.sheet.rows[: blocks.HEADER_WITHIN]]
    worded = [cells for cells in rows if not any(map(row_kinds.is_figure, cells))]
    return [" ".join(str(cell).split())[:80] for cell in max(worded, key=len, default=[])]


def draft_for(block: RowBlock, state: ReadState) -> Text:
    """A profile to fill in, with a guess for each unknown header. Empty if no header is unknown."""
    header = block.header
    texts = _likely_header(block)[:_MOST_DRAFTED]
    known = {header.texts[at] for at in (*header.positions.values(), *header.wide_columns, *header.ignored)}
    strange = [text for text in texts if text not in known]
    if len(texts) < 2 or not strange:
        return ""
    by_alias = {
        alias.strip(): column.name
        for column in state.columns
        if column.name not in header.positions
        for alias in f"{column.name},{column.aliases},{SYNONYMS.get(column.name, '')}".split(",")
        if alias
    }
    draft: dict[str, object] = {"kind": state.kind, "headers": texts}
    guesses = {text: by_alias.get(nearest(text, by_alias, cutoff=0.75) or "", "COLUMN") for text in strange}
    missing = [name for name in blocks.missing_columns(header, state, block.supplied) if name not in guesses.values()]
    open_texts = [text for text in strange if guesses[text] == "COLUMN"]
    if state.read_wide and (header.wide_columns or {"series", "value"} <= set(missing)):
        if "date" in missing and open_texts:
            guesses[open_texts.pop(0)] = "date"
        draft["series"] = dict.fromkeys(open_texts, "SERIES")
        guesses = {text: name for text, name in guesses.items() if name != "COLUMN"}
    elif len(missing) == len(open_texts) == 1:
        guesses[open_texts[0]] = missing[0]
    if guesses:
        draft["columns"] = guesses
    text = yaml.safe_dump({"profiles": {f"my-{state.kind}": draft}}, allow_unicode=True, sort_keys=False)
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
