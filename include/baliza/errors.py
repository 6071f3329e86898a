"""Errors that a user can act on. The command line prints them without a traceback."""

from collections.abc import Iterable
from typing import NamedTuple

from baliza.messages import Text, lines, message


class BalizaError(Exception):
    """A failure with a cause that its `reason` names."""

    def __init__(self, reason: Text = "") -> None:
        super().__init__(reason)
        self.reason = reason


def reason_of(error: BaseException) -> Text:
    """Returns the reason of one of Baliza's errors, or else what a library said."""
    return error.reason if isinstance(error, BalizaError) else str(error)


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


class BadValueError(BalizaError, ValueError):
    """A cell or a catalog value is wrong. It is a ValueError too, which is what a plug-in's readers raise and catch."""


class Problem(NamedTuple):
    row: int  # 0 when the problem is the whole file's
    cause: Text

    @property
    def text(self) -> Text:
        if not self.row:
            return self.cause
        return message("problem-in-row", "row {row}: {cause}", row=self.row, cause=self.cause)

    def __str__(self) -> str:
        return str(self.text)


class FileError(BalizaError):
    """A file cannot be read. Lists every bad row."""

    def __init__(self, problems: Text | Iterable[Problem]) -> None:
        if isinstance(problems, Text):
            self.problems = [Problem(0, problems)]
        else:
            self.problems = sorted(problems, key=lambda problem: problem.row)
        super().__init__(lines(problem.text for problem in self.problems))


class UnnamedSeriesError(FileError):
    """A file that came with no kind has a kind's layout, and nothing shows that it holds that kind's series."""

    def __init__(self) -> None:
        super().__init__(message("series-not-shown", "neither the file nor its name says which series it holds"))
