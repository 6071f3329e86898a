"""Finds the profile that a file is read by, and says what it changes."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import PurePath

from msgspec.structs import replace

from baliza.catalog.entries.profiles import Profile
from baliza.errors import FileError, NotFoundError, reason_of
from baliza.intake.account import Upload
from baliza.intake.columns import Column, header_key, header_keys, of_column
from baliza.intake.files.cells import Cell, Sheet
from baliza.intake.layout.headers import heading_of
from baliza.intake.qualifier_columns import parse_unit
from baliza.intake.synonyms import SYNONYMS
from baliza.messages import Advice, Reason, joined, message
from baliza.names import slug, unknown

_PLACE_COLUMNS = ("origin", "destination", "mill")
SERIES_SEPARATOR = ";"
_WRONG = Reason("profile-wrong", "the profile {profile} is wrong: {cause}")
_CHOOSE_ONE = Advice(
    command=message("choose-profile-by-flag", "choose one with --profile"),
    page=message("choose-profile-in-form", "choose one in the upload form's field 'Profile'"),
)


def _has_headers(profile: Profile, header_rows: Sequence[set[str]]) -> bool:
    headers = profile.headers or (() if profile.files else tuple(profile.columns))
    wanted = {header_key(header) for header in headers}
    return bool(wanted) and any(wanted <= keys for keys in header_rows)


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


def matching_profile(upload: Upload, kind: str, heads: Sequence[Sheet], columns: Sequence[Column]) -> str:
    """The name of the profile that matches a file, or ''. A match by file name wins over a match by headers."""
    of_kind = {name: profile for name, profile in upload.catalog.data.profiles.items() if profile.kind == kind}
    if not of_kind:
        return ""
    profiles = {name: profile for name, profile in of_kind.items() if not profile.fallback}
    header_rows = [
        {form for cell in cells for form in heading_of(str(cell)[:200], True).names}
        for head in heads
        for _, cells in head.rows
    ]
    names = [name for name, profile in of_kind.items() if _has_name(profile, upload.name)]
    if len(names) != 1:
        names = [name for name in names or profiles if _has_headers(of_kind[name], header_rows)] or names
    if len(names) > 1:
        raise FileError(
            message(
                "several-profiles-match",
                "the profiles {profiles} all match it; {advice}",
                profiles=joined(names),
                advice=_CHOOSE_ONE,
            )
        )
    if names:
        return names[0]
    series_keys = {key for column in columns if column.name == "series" for key in column.headers}
    series_keys.update(header_keys(SYNONYMS["series"]))
    # A table with a column of series is a desk's own, and no vendor's export.
    rows_of_export = [keys for keys in header_rows if keys.isdisjoint(series_keys)]
    fallbacks = (name for name, profile in of_kind.items() if profile.fallback)
    return next((name for name in fallbacks if _has_headers(of_kind[name], rows_of_export)), "")


def stated_series(stated: str) -> dict[str, str]:
    """Reads --series, as the series for each ticker. A series that is given with no ticker has the key ''."""
    pairs = (each.rpartition("=") for each in stated.split(SERIES_SEPARATOR) if each.strip())
    return {ticker.strip(): series.strip() for ticker, _, series in pairs}


def with_stated_series(profile: Profile, stated: str) -> Profile:
    by_ticker = stated_series(stated)
    defaults = {"series": by_ticker.pop("")} if "" in by_ticker else {}
    return replace(profile, series=profile.series | by_ticker, defaults=profile.defaults | defaults)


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
