"""The alerts of report emails. They name a recipient by its place in the list, since viewers can read alerts."""

from collections.abc import Sequence

from baliza.store.alerts import Alert

MAIL_FAULT = "mail"
PUT_OFF = "the mail server did not take some recipients"
_KIND = "report email"


def not_sent(cause: str) -> Alert:
    body = (
        f"Cause: {cause}.\n"
        "Prices affected: none. The reports are published, and their emails wait.\n"
        "What to do: Check the mail server and the BALIZA_MAIL settings. Baliza keeps trying for a week."
    )
    return Alert(key=MAIL_FAULT, kind=_KIND, title="Reports could not be emailed", body=body, lasting=True)


def bad_recipients(report: str, language: str, places: Sequence[int], list_hash: str) -> Alert:
    """Raised once for as long as the list stays the same."""
    numbers = ", ".join(map(str, places))
    body = (
        f"Their places in the list ({language}): {numbers}.\n"
        "They are no email addresses, or the mail server refused them. The others get the report.\n"
        "What to do: Mend or remove them in the BALIZA_MAIL_TO settings."
    )
    title = f"{report}: some recipients cannot be emailed"
    return Alert(key=f"recipients|{report}|{list_hash}|{numbers}", kind=_KIND, title=title, body=body)
