"""Keeps a text in two columns: its English, and the message itself as JSON."""

import msgspec

from baliza.messages import Text

_decode = msgspec.json.Decoder(Text).decode


def encoded(text: Text) -> str:
    return "" if isinstance(text, str) else msgspec.json.encode(text).decode()


def decoded(english: str, document: str) -> Text:
    """Returns the stored message, or the English of a row that has none."""
    return _decode(document) if document else english
