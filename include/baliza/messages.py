"""What Baliza has to say, as data: a code with named arguments, beside its English.

Logic tests a message's code. `baliza.translation` renders it for a reader, as late as possible.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from string import Formatter
from typing import Literal, TypeGuard

from msgspec import Struct

ValueForm = Literal["number", "count", "day", "month", "moment", "term", "column", "series", "report"]


class _Part(Struct, frozen=True, tag_field="is", omit_defaults=True):
    """The base of everything that a text is made of. `str` gives its English, as the command line prints it."""


class Message(_Part, frozen=True, eq=False, tag="message"):
    """A reason, refusal or notice. Two are equal if their codes and arguments are, however they are worded."""

    code: str
    arguments: dict[str, Text]
    english: str
    is_legacy: bool = False  # an earlier release stored only the English, so that is all that is shown

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.code, self.arguments) == (other.code, other.arguments)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.code, frozenset(self.arguments.items())))

    def __str__(self) -> str:
        return self.english


class Value(_Part, frozen=True, tag="value"):
    """A number, date, code word or id, which each language writes in its own way."""

    form: ValueForm
    plain: str

    def __str__(self) -> str:
        return self.plain


class Joined(_Part, frozen=True, tag="joined"):
    parts: tuple[Text, ...]
    separator: str

    def __str__(self) -> str:
        return self.separator.join(map(str, self.parts))


class Advice(_Part, frozen=True, tag="advice"):
    """What to do, said twice: a page names no flag of a command."""

    command: Text
    page: Text

    def __str__(self) -> str:
        return str(self.command)


class Titled(_Part, frozen=True, tag="titled"):
    """An id and its title. People see both, and the command line prints the id."""

    id: str
    title: Text

    def __str__(self) -> str:
        return self.id


class Bilingual(_Part, frozen=True, tag="bilingual"):
    """A text that the catalog gives in both languages."""

    en: str
    pt: str

    def __str__(self) -> str:
        return self.en


# A plain `str` is shown as it is: a user's own words, a name, or the English of a plug-in or an earlier release.
Text = str | Message | Value | Joined | Advice | Titled | Bilingual
Argument = Text | int | Decimal | date


def as_text(argument: Argument) -> Text:
    """Turns a number, date or time into a `Value`. An `int` is taken for a row number or an id, and is not grouped."""
    if isinstance(argument, str | _Part):
        return argument
    if isinstance(argument, datetime):
        return Value("moment", f"{argument.astimezone(UTC):%Y-%m-%d %H:%M} UTC")
    if isinstance(argument, date):
        return Value("day", argument.isoformat())
    if isinstance(argument, Decimal):
        return Value("number", format(argument, "f"))
    return str(argument)


def holes_of(wording: str) -> list[str]:
    """Names the arguments that a wording takes."""
    return sorted({name for _, name, _, _ in Formatter().parse(wording) if name})


def message(code: str, wording: str, /, **arguments: Argument) -> Message:
    """Makes a message. The wording has a `{name}` for each argument, or a `{name!r}` to quote it."""
    texts = {name: as_text(argument) for name, argument in arguments.items()}
    return Message(code, texts, wording.format_map({name: str(text) for name, text in texts.items()}))


def counted_message(code: str, one: str, several: str, /, *, count: int, **arguments: Argument) -> Message:
    """Makes a message whose wording depends on its `{count}`."""
    wording = one if count == 1 else several
    return message(code, wording, count=grouped(count), **arguments)


@dataclass(frozen=True)
class Reason:
    """A message that is declared once, because logic tests for it or several places give it."""

    code: str
    wording: str

    @property
    def holes(self) -> list[str]:
        return holes_of(self.wording)

    def __call__(self, /, **arguments: Argument) -> Message:
        return message(self.code, self.wording, **arguments)

    def matches(self, text: Text) -> TypeGuard[Message]:
        return code_of(text) == self.code


@dataclass(frozen=True)
class CountedReason(Reason):
    """A reason that has a second wording, for a `count` other than 1."""

    several: str

    @property
    def holes(self) -> list[str]:
        return holes_of(self.several)

    def __call__(self, /, **arguments: Argument) -> Message:
        count = arguments.pop("count")
        assert isinstance(count, int)
        return counted_message(self.code, self.wording, self.several, count=count, **arguments)


def code_of(text: Text) -> str:
    """Returns a message's code, or "" for any other text."""
    return text.code if isinstance(text, Message) else ""


def fingerprint(text: Text) -> str:
    """Spells a text's codes and arguments, for a key that no rewording changes."""
    match text:
        case Message():
            return f"{text.code}({','.join(map(fingerprint, text.arguments.values()))})"
        case Joined():
            return ",".join(map(fingerprint, text.parts))
        case Advice():
            return fingerprint(text.command)
    return str(text)


def marked(english: str) -> str:
    """Marks a constant's text for translation, and returns it unchanged. Translate it where it is shown."""
    return english


def marked_in(context: str, english: str) -> str:
    """Marks a text that is translated in its own way in one context, such as a column's name."""
    return english


def grouped(count: int) -> Value:
    """A count, which is written with thousands marks."""
    return Value("count", f"{count:,}")


def month(day: date) -> Value:
    return Value("month", f"{day:%Y-%m}")


def term(english: str) -> Value:
    """A code word or a title that is `marked` somewhere, such as a flag or a status."""
    return Value("term", english)


def column_name(name: str) -> Value:
    """A column of a table, by its English name."""
    return Value("column", name)


def series_name(name: str) -> Value:
    """A series, a family or an input. People see its title too."""
    return Value("series", name)


def report_name(name: str) -> Value:
    """A report. People see its title too."""
    return Value("report", name)


def joined(parts: Iterable[Argument], separator: str = ", ") -> Text:
    """Joins texts, and leaves out the empty ones. Of no text it makes "", which is false."""
    texts = tuple(as_text(part) for part in parts if part != "")
    if not texts:
        return ""
    if len(texts) == 1:
        return texts[0]
    return Joined(texts, separator)


def lines(parts: Iterable[Argument]) -> Text:
    return joined(parts, "\n")


def listed(parts: Iterable[Argument], most: int = 6) -> Text:
    """Joins the first few texts with commas, and counts the rest."""
    items: Sequence[Argument] = list(parts)
    if len(items) <= most:
        return joined(items)
    rest = grouped(len(items) - most)
    return message("and-more", "{first} and {rest} more", first=joined(items[:most]), rest=rest)
