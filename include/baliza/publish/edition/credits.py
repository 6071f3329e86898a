"""Publishers' credits, for the reports and files that show their figures."""

from collections.abc import Iterable

from baliza.messages import joined
from baliza.pricing.plan import Plan
from baliza.pricing.references.series import credit_of, credits_under
from baliza.publish.edition.document import Passage
from baliza.publish.language import Language
from baliza.publish.spreadsheets import csv_bytes

CREDITS_FILE = "credits.csv"


def credit_lines(plan: Plan, names: Iterable[str], language: Language) -> list[Passage]:
    """Words the credit that goes under these series' figures. Baliza's own prices need none."""
    credited = dict.fromkeys(credit for series in names for credit in credits_under(plan, series))
    if not credited:
        return []
    return [Passage(language.say("Source: {publishers}.", publishers=joined(credited, "; ")), "small")]


def credits_file(plan: Plan, names: Iterable[str]) -> bytes:
    """Writes the series' credits as a CSV, or nothing if there are none. A price file has no column for them."""
    rows = [(series, credit) for series in sorted(names) if (credit := credit_of(plan, series))]
    return csv_bytes(("series", "credit"), rows) if rows else b""
