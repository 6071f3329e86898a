"""Errors that a user can act on. The command line prints them without a traceback."""

from collections.abc import Iterable
from typing import NamedTuple


class BalizaError(Exception):
    """A failure with a cause that its message names."""


class CatalogError(BalizaError):
    """A catalog entry is wrong."""


class NotFoundError(BalizaError):
    """The price, report or file asked for does not exist."""


class ConflictError(BalizaError):
    """Someone else changed the same thing first."""


class FetchError(BalizaError):
    """A source did not give its file."""


class BlockedError(FetchError):
    """A source refuses scripts. Baliza never works around that."""


class Problem(NamedTuple):
    row: int  # 0 when the problem is the whole file's
    cause: str

    def __str__(self) -> str:
        return f"row {self.row}: {self.cause}" if self.row else self.cause


class FileError(BalizaError):
    """A file cannot be read. Lists every bad row."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(0, problems)] if isinstance(problems, str) else sorted(problems)
        super().__init__("\n".join(map(str, self.problems)))
