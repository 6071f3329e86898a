"""Translates a message that is already written, by finding the template that it was made from.

Messages are stored in English, so that any reader can have them in either language, those of old stores too.
"""

import re
from collections.abc import Mapping
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from baliza.translation.catalogs import portuguese
from baliza.translation.holes import HOLE, holes_of, wording_of

_DEEPEST = 6
_LONGEST_LINE = 4000
_SURE_MATCH = 10  # characters of wording: '{first} to {last}' fits much that was not made from it
_NUMBER = r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?"
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_SWAPPED_MARKS = str.maketrans(",.", ".,")
_ISO_DAY = re.compile(r"\b(\d{4})-(\d\d)-(\d\d)\b")
_ISO_MONTH = re.compile(r"\b(\d{4})-(0\d|1[0-2])\b")
_MARGINS = re.compile(r"(\s*(?:[-*] )?)(.*)", re.DOTALL)


class _Rendered(NamedTuple):
    text: str
    known: int  # how many of the English characters a template accounted for


class _Template:
    """An English template, as a pattern, and its translation."""

    def __init__(self, english: str, translation: str) -> None:
        self.translation = translation
        self.wording = wording_of(english)
        self.longest_wording = max(self.wording, key=len)
        self._holes = holes_of(english)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Each free hole is atomic with what follows it, so that no text can make a match slow."""
        numbers = {hole.name for hole in holes_of(self.translation) if hole.form == "number"}
        stretches = [re.escape(self.wording[0])]
        named = set()
        for hole, after in zip(self._holes, self.wording[1:], strict=True):
            if hole.name in named:
                stretches[-1] += f"(?P={hole.name})"
            elif hole.name in numbers:
                stretches[-1] += f"(?P<{hole.name}>{_NUMBER})"
            elif hole.is_quoted:
                stretches[-1] += rf"(?P<{hole.name}>{_QUOTED}|[^\s'\"]+)"
            else:
                stretches.append(f"(?P<{hole.name}>.*?)")
            stretches[-1] += re.escape(after)
            named.add(hole.name)
        stretches[-1] += r"\Z"
        first, *rest = stretches
        return re.compile(first + "".join(f"(?>{stretch})" for stretch in rest))


class Translator:
    """Translates by a set of fixed texts and of templates, each given by its English."""

    def __init__(self, fixed: Mapping[str, str], templates: Mapping[str, str]) -> None:
        self._fixed = fixed
        self._templates = [_Template(english, text) for english, text in templates.items() if HOLE.search(english)]
        self._message = lru_cache(maxsize=8192)(self._best)

    def translate(self, text: str) -> str:
        """Line by line. A line that no template fits stays in English."""
        lines = []
        for line in text.split("\n"):
            parts = _MARGINS.fullmatch(line)
            assert parts
            margin, words = parts.groups()
            lines.append(margin + self._message(words, 0).text)
        return "\n".join(lines)

    def _best(self, text: str, depth: int) -> _Rendered:
        """Of the templates that fit, the one that accounts for most of the text."""
        if text in self._fixed:
            return _Rendered(self._fixed[text], len(text))
        if depth > _DEEPEST or len(text) > _LONGEST_LINE:
            return _Rendered(text, 0)
        fitting = []
        for template in self._templates:
            if template.longest_wording in text and (match := template.pattern.match(text)):
                fitting.append(self._filled(template, match, depth))
        if all(rendered.known < _SURE_MATCH for rendered in fitting):
            fitting.append(self._in_parts(text, depth))
        return max(fitting, key=lambda rendered: rendered.known)

    def _in_parts(self, text: str, depth: int) -> _Rendered:
        """Code joins messages, or a name and a message, with a semicolon or a colon."""
        if "; " in text:
            return self._joined(text.split("; "), "; ", depth)
        if ": " in text:
            return self._joined(text.split(": ", 1), ": ", depth)
        return _Rendered(text, 0)

    def _joined(self, parts: list[str], joint: str, depth: int) -> _Rendered:
        rendered = [self._message(part, depth + 1) for part in parts]
        return _Rendered(joint.join(each.text for each in rendered), sum(each.known for each in rendered))

    def _filled(self, template: _Template, match: re.Match[str], depth: int) -> _Rendered:
        known = sum(map(len, template.wording))
        pieces = wording_of(template.translation)
        text = pieces[0]
        for hole, after in zip(holes_of(template.translation), pieces[1:], strict=True):
            filling = self._in_form(match[hole.name], hole.form, depth)
            text += filling.text + after
            known += filling.known
        return _Rendered(text, known)

    def _in_form(self, text: str, form: str, depth: int) -> _Rendered:
        if form == "number":
            return _Rendered(text.translate(_SWAPPED_MARKS), 0)
        if form == "date":
            return _Rendered(_ISO_MONTH.sub(r"\2/\1", _ISO_DAY.sub(r"\3/\2/\1", text)), 0)
        if form == "message":
            return self._message(text, depth + 1)
        if form == "list":
            joint = "; " if "; " in text else ", "
            return self._joined(text.split(joint), joint, depth)
        return _Rendered(text, 0)


@cache
def _into_portuguese() -> Translator:
    catalogs = portuguese()
    return Translator(catalogs.everything, catalogs.templates)


def translated(text: str, language: str) -> str:
    """A refusal, receipt, verdict, hold or alert in the language, which is `en` or `pt`."""
    if language == "en":
        return text
    return _into_portuguese().translate(text)
