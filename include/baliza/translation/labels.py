"""Labels that code puts together from names, such as 'NTS entry Itaboraí', translated word by word."""

import re

from baliza.messages import marked
from baliza.translation import Renderer

_WORDS = (
    marked("10mn m3"), marked("2mn m3"), marked("50k m3"), marked("Brazil"), marked("City"), marked("Contract"),
    marked("East coast Mexico"), marked("entry"), marked("exit"), marked("Fuel Oil"), marked("Gas"), marked("Gasoline"),
    marked("India"), marked("Interconnection"), marked("LNG"), marked("net"), marked("Netherlands"), marked("New York"),
    marked("Non-Russian"), marked("North"), marked("Northeast"), marked("Russia"), marked("Saudi Arabia"),
    marked("South"), marked("Southeast"), marked("United Arab Emirates"), marked("United States"),
)  # fmt: skip
_ANY_WORD = re.compile(rf"(?<![\w-])({'|'.join(_WORDS)})(?![\w-])")


def translated_label(label: str, language: str) -> str:
    """Translates the title of a place or of a family's member, which the catalog has in English only."""
    return _ANY_WORD.sub(lambda word: Renderer(language).say(word[0]), label)
