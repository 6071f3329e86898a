"""Writes an edition as an email, and sends it by SMTP. No header holds anything that a desk's user typed."""

import hashlib
import re
import smtplib
import ssl
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, parseaddr
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from baliza import clock
from baliza.errors import BalizaError
from baliza.messages import message
from baliza.publish.edition.document import Block, Document, KeyPrices, Passage, Table, spelt_out
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language
from baliza.publish.render.web_page import letter_of

_PORTS = {"smtp": 587, "smtps": 465}
_TIMEOUT = 15  # seconds
_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*", re.ASCII)
_FIRST_LASTING_CODE = 500


class MailError(BalizaError):
    """A failure to send. Its message never holds a password or an address."""


class Refusals(NamedTuple):
    """The recipients that the server did not take."""

    for_now: list[str]
    for_good: list[str]


def is_address(text: str) -> bool:
    return bool(_ADDRESS.fullmatch(text))


def entries_of(listed: str) -> list[str]:
    """Splits a list of recipients, and drops repeats. `Name <address>` gives its address."""
    entries = {}
    for entry in re.split(r"[,;\n]", listed):
        _, _, address = entry.strip().removesuffix(">").rpartition("<")
        if address:
            entries[address.lower()] = address
    return list(entries.values())


def _lines(block: Block, language: Language) -> list[str]:
    if isinstance(block, Passage):
        return [f"{block.label}: {block.text}" if block.label else block.text]
    if isinstance(block, KeyPrices):
        return [
            f"{spelt_out(price.title, language)}: {price.value} {price.unit} {price.change.text}".strip()
            for price in block.prices
        ]
    if isinstance(block, Table):
        headings = [column.heading for column in block.columns]
        return [" | ".join(headings), *(" | ".join(spelt_out(cell, language) for cell in row) for row in block.rows)]
    return []


def _plain_text(document: Document, lead: str) -> str:
    paragraphs = [document.banner, f"{document.title}\n{document.dateline}", lead]
    for chapter in document.opening:
        lines = [line for block in chapter.blocks for line in _lines(block, document.language)]
        paragraphs.append("\n".join([chapter.heading.upper(), *lines]))
    return "\n\n".join(filter(None, paragraphs))


def _subject(document: Document, edition: Edition, *, is_repeat: bool) -> str:
    language = document.language
    prefix = language.say("[Baliza, simulated]") if document.banner else "[Baliza]"
    subject = f"{document.title} · {language.say(edition.label)} · {language.date(edition.day)}"
    if is_repeat:
        subject = language.say("Corrected: {subject}", subject=subject)
    return " ".join(f"{prefix} {subject}".split())


def message_of(
    document: Document, edition: Edition, *, pdf: bytes, sender: str, version: str, is_repeat: bool
) -> EmailMessage:
    """Writes the edition's opening as an email, with the PDF attached.

    The email names no recipient, and the same `version` always gets the same Message-ID.
    """
    _, sender_address = parseaddr(sender)
    if not sender.isprintable() or not is_address(sender_address):
        raise MailError(
            message("mail-sender-not-valid", "BALIZA_MAIL_FROM must be the address that reports are sent from")
        )
    language = document.language
    if is_repeat:
        lead = language.say("This replaces the report that you had for this date. The whole report is attached.")
    else:
        lead = language.say("The whole report is attached.")
    name = f"{edition.report}-{edition.day}-{edition.file_name(language.code, 'pdf')}"
    identity = hashlib.sha256(f"{name}|{version}".encode()).hexdigest()[:32]
    letter = EmailMessage(SMTP.clone(cte_type="7bit"))
    letter["From"] = sender
    letter["To"] = "undisclosed-recipients:;"
    letter["Subject"] = _subject(document, edition, is_repeat=is_repeat)
    letter["Date"] = format_datetime(clock.now())
    letter["Message-ID"] = f"<{identity}@{sender_address.partition('@')[2]}>"
    letter["Auto-Submitted"] = "auto-generated"
    letter.set_content(_plain_text(document, lead))
    letter.add_alternative(letter_of(document, lead), subtype="html")
    letter.add_attachment(pdf, maintype="application", subtype="pdf", filename=name)
    return letter


def _failure(error: OSError) -> MailError:
    """Words an SMTP error. The server's own text may repeat an address, so only its code is kept."""
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return MailError(
            message("mail-login-refused", "the mail server refused the user and password of BALIZA_MAIL_URL")
        )
    if isinstance(error, smtplib.SMTPResponseException):
        return MailError(
            message("mail-server-answered", "the mail server answered with code {number}", number=error.smtp_code)
        )
    if isinstance(error, ssl.SSLError):
        return MailError(message("mail-tls-not-valid", "the mail server's TLS or certificate is not valid"))
    return MailError(message("mail-server-unreachable", "the mail server cannot be reached, or it broke off"))


def _open(url: str) -> smtplib.SMTP:
    wrong = MailError(
        message("mail-url-not-valid", "BALIZA_MAIL_URL must start with smtp:// or smtps://, and name a host")
    )
    try:
        parts = urlsplit(url)
        port = parts.port
        (parts.hostname or "").encode("idna")  # the socket would fail on a host that cannot be encoded
    except ValueError:
        raise wrong from None
    if parts.scheme not in _PORTS or not parts.hostname:
        raise wrong
    port = port or _PORTS[parts.scheme]
    if parts.scheme == "smtps":
        return smtplib.SMTP_SSL(parts.hostname, port, timeout=_TIMEOUT, context=ssl.create_default_context())
    return smtplib.SMTP(parts.hostname, port, timeout=_TIMEOUT)


def _log_in(server: smtplib.SMTP, url: str) -> None:
    server.ehlo_or_helo_if_needed()
    if server.has_extn("starttls"):
        server.starttls(context=ssl.create_default_context())
    parts = urlsplit(url)
    if not parts.username:
        return
    if not isinstance(server.sock, ssl.SSLSocket):
        raise MailError(
            message("mail-server-without-tls", "the mail server offers no TLS, so the password was not sent")
        )
    user = unquote(parts.username)
    password = unquote(parts.password or "")
    if not (user + password).isascii():
        raise MailError(message("mail-login-not-ascii", "the user and password of BALIZA_MAIL_URL must be in ASCII"))
    server.login(user, password)


@contextmanager
def connected(url: str) -> Iterator[smtplib.SMTP]:
    """Connects to the mail server and logs in. Raises MailError."""
    try:
        server = _open(url)
    except OSError as error:
        raise _failure(error) from None
    try:
        _log_in(server, url)
        yield server
    except OSError as error:  # smtplib's errors are OSErrors too
        raise _failure(error) from None
    finally:
        with suppress(OSError):
            server.quit()
        server.close()


def send(server: smtplib.SMTP, letter: EmailMessage, recipients: Sequence[str]) -> Refusals:
    """Sends one message to all recipients. Only the envelope names them, so none sees another. Raises MailError."""
    try:
        refused = server.send_message(letter, to_addrs=list(recipients))
        left_out = list(refused)
    except smtplib.SMTPRecipientsRefused as error:
        refused = error.recipients
        left_out = list(recipients)
    except OSError as error:
        raise _failure(error) from None
    for_good = [address for address, (code, _) in refused.items() if code >= _FIRST_LASTING_CODE]
    if len(for_good) == len(recipients):
        # A server that will not relay for this sender refuses everyone. That can be mended, so all are retried.
        return Refusals(for_now=left_out, for_good=[])
    return Refusals(for_now=[address for address in left_out if address not in for_good], for_good=for_good)
