"""What is said and kept when the output folder cannot be written. The store is written first, so nothing is lost."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from baliza.errors import BalizaError
from baliza.messages import Advice, Text, message
from baliza.records.owed_editions import OwedEditions
from baliza.store import facts
from baliza.store.database import Database

_PRICES_STORED = message("prices-are-stored", "The prices are stored.")
_FILES_FOLLOW = Advice(
    command=message("files-follow-command", "Once that is mended, `baliza restate` or the next run writes them."),
    page=message("files-follow-page", "Do not repeat it. Once that is mended, the next run writes them."),
)


class FilesOwedError(BalizaError):
    """The store has what was done, and the output folder does not."""

    def __init__(self, cause: Text, stored: Text = _PRICES_STORED) -> None:
        super().__init__(
            message(
                "files-not-written",
                "{stored} But the reports' files could not be written: {cause}. {advice}",
                stored=stored,
                cause=cause,
                advice=_FILES_FOLLOW,
            )
        )
        self.cause = cause


@contextmanager
def after_storing(stored: Text) -> Iterator[None]:
    """If the files cannot be written, makes the error open with `stored`: a sentence that says what was stored."""
    try:
        yield
    except FilesOwedError as error:
        raise FilesOwedError(error.cause, stored) from error


def owed_days(database: Database, report: str) -> set[date]:
    owed = facts.by_key(database, OwedEditions, report)
    return set(owed.days) if owed else set()


def update_owed_days(
    database: Database, report: str, *, failed: Collection[date] = (), written: Collection[date] = ()
) -> None:
    if not failed and not written:
        return
    with database.writing() as connection:
        days = owed_days(database, report).union(failed).difference(written)
        if changes := facts.revisions(database, [OwedEditions(report=report, days=tuple(sorted(days)))]):
            facts.append(connection, database.add_write(connection, OwedEditions.sort, []), changes)
