"""Turns a text into the words of one language."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from baliza.messages import Advice, Argument, Bilingual, Joined, Message, Text, Titled, Value, as_text, grouped
from baliza.numerals import with_brazilian_marks
from baliza.translation.catalogs import COLUMN, english_by_code, translations


class Renderer:
    """Renders for the command line: ids in place of titles, and advice that names commands."""

    def __init__(self, code: str) -> None:
        self.code = code

    def say(self, english: str, /, **arguments: Argument) -> str:
        """Translates a fixed text, and fills in its `{name}`s."""
        if not english:
            return ""
        wording = translations(self.code).gettext(english)
        return self._filled(wording, arguments) if arguments else wording

    def counted(self, count: int, one: str, several: str, /, **arguments: Argument) -> str:
        """Says the singular or the plural of a fixed text, with the number in its `{count}`."""
        wording = translations(self.code).ngettext(one, several, count)
        return self._filled(wording, {"count": grouped(count), **arguments})

    def render(self, text: Text) -> str:
        match text:
            case str():
                return text
            case Message():
                return self._message(text)
            case Value():
                return self._value(text)
            case Joined():
                return text.separator.join(self.render(part) for part in text.parts)
            case Advice():
                return self._advice(text)
            case Titled():
                return self._titled(text)
            case Bilingual():
                return text.pt if self.code == "pt" else text.en

    @property
    def _is_plain_english(self) -> bool:
        """Whether a message's own English is what this renderer would make, so that no catalog need be read."""
        return self.code == "en"

    def _filled(self, wording: str, arguments: Mapping[str, Argument]) -> str:
        return wording.format_map({name: self.render(as_text(argument)) for name, argument in arguments.items()})

    def _message(self, message: Message) -> str:
        if message.is_legacy or self._is_plain_english:
            return message.english
        try:
            return self._filled(self._wording(message), message.arguments)
        except KeyError:  # it was stored with a code or with arguments that this release no longer has
            return message.english

    def _wording(self, message: Message) -> str:
        english = english_by_code()[message.code]
        if isinstance(english, str):
            return translations(self.code).pgettext(message.code, english)
        one, several = english
        count = int(str(message.arguments["count"]).replace(",", ""))
        return translations(self.code).npgettext(message.code, one, several, count)

    def _advice(self, advice: Advice) -> str:
        return self.render(advice.command)

    def _titled(self, titled: Titled) -> str:
        return titled.id

    def _value(self, value: Value) -> str:
        if self.code == "en":
            return value.plain
        match value.form:
            case "number":
                return with_brazilian_marks(_with_thousands(value.plain))
            case "count":
                return with_brazilian_marks(value.plain)
            case "day":
                return _day_first(value.plain)
            case "moment":
                day, _, clock = value.plain.partition(" ")
                return f"{_day_first(day)} {clock}"
            case "month":
                year, _, month = value.plain.partition("-")
                return f"{month}/{year}"
            case "term":
                return self.say(value.plain)
            case "column":
                name = translations(self.code).pgettext(COLUMN, value.plain)
                return name if name == value.plain else f"{name} ({value.plain})"
            case "series" | "report":
                return value.plain


def _with_thousands(number: str) -> str:
    return format(Decimal(number), ",f")


def _day_first(iso: str) -> str:
    return f"{date.fromisoformat(iso):%d/%m/%Y}"
