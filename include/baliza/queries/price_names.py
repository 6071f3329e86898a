"""Names a price in a message."""

from datetime import date

from baliza.messages import Text, joined, month, series_name


def period_name(period: str) -> Text:
    """A delivery month, or else a vintage or nothing."""
    return month(date.fromisoformat(f"{period}-01")) if "-" in period else period


def price_name(series: str, period: str) -> Text:
    return joined([series_name(series), period_name(period)], " ")
