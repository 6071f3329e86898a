"""Translates a message that is already written, by finding the template that it was made from.

Messages are stored in English, so that any reader can have them in either language, those of old stores too.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from baliza.translation.catalogs import portuguese
from baliza.translation.figures import with_days_first, with_decimal_commas
from baliza.translation.templates import Template, Templates

_DEEPEST = 8
_LONGEST_LINE = 4000  # a longer line is a list of names, or no message
_MOST_CUTS = 3  # no template has more joints of one sort
_MOST_JOINTS = 12  # the ways to cut a text multiply, so a text with more is cut at every joint
_SURE_MATCH = 10  # characters of wording: '{first} to {last}' fits much that was not made from it
_MARGINS = re.compile(r"(\s*(?:[-*] )?)(.*\S|)(\s*)", re.DOTALL)
_YAML_SECTION = re.compile(r"[a-z_]+:")
_WITHIN_YAML = re.compile(r"    |  \S+:")
_FLAGS = re.compile(r"[a-z-]+(;[a-z-]+)+")
_NAMES = re.compile(r"[^\s\d][^\s,]*(, [^\s\d][^\s,]*)+")
_DAYS = re.compile(r"\d{4}-\d\d(-\d\d)?( to \d{4}-\d\d-\d\d)?( \d\d:\d\d UTC)?")
_ARITHMETIC = re.compile(r"[\d%)] [-+*/] | [-+*/] [\d(]")
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) (?=[A-Z`])")
_COMMA_OUTSIDE_BRACKETS = re.compile(r", (?![^()]{0,200}\))")
_ANY_JOINT = re.compile("[.?;:] ")
_BETWEEN_CLAUSES = re.compile("; ")
_ABOUT_A_COLUMN = re.compile(r"([a-z_0-9]+) ((?:is|has|holds|may|reads|unknown) .*)")
_WITH_REMARK = re.compile(r"([^()]*(?:\([^()]*\)[^()]*)*) \(((?:[^()]|\([^()]*\))*)\)")
_REMARK = re.compile(r"(?<= \()[^()]*(?=\)(?:, |$))")
_AND_MORE = re.compile(r" (and \d+ more)$")


class _Rendered(NamedTuple):
    text: str
    known: int = 0  # how many of the English characters a template accounted for


def _joined(*parts: _Rendered | str) -> _Rendered:
    rendered = [_Rendered(part) if isinstance(part, str) else part for part in parts]
    return _Rendered("".join(each.text for each in rendered), sum(each.known for each in rendered))


def _listed(parts: list[_Rendered], joint: str) -> _Rendered:
    return _Rendered(joint.join(each.text for each in parts), sum(each.known for each in parts))


class Translator:
    """Translates with fixed texts and templates, each keyed by its English."""

    def __init__(self, fixed: Mapping[str, str], templates: Mapping[str, str]) -> None:
        self._fixed = fixed
        self._templates = Templates(templates)
        self._message = lru_cache(maxsize=8192)(self._best)

    def translate(self, text: str) -> str:
        """Translates line by line. A line that no template fits stays in English, as does YAML for a user to copy."""
        lines = []
        is_yaml = False
        for line in text.split("\n"):
            is_yaml = bool(_YAML_SECTION.fullmatch(line) or (is_yaml and _WITHIN_YAML.match(line)))
            lines.append(line if is_yaml else self._line(line))
        return "\n".join(lines)

    def _line(self, line: str) -> str:
        parts = _MARGINS.fullmatch(line)
        assert parts
        left, words, right = parts.groups()
        return left + self._message(words, 0).text + right

    def _best(self, text: str, depth: int) -> _Rendered:
        """Tries each way to translate the text, and keeps the one that accounts for most of it."""
        if text in self._fixed:
            return _Rendered(self._fixed[text], len(text))
        if depth > _DEEPEST:
            return _Rendered(text)
        if _DAYS.fullmatch(text):
            return _Rendered(with_days_first(text), 1)
        readings = [_Rendered(text), *self._by_template(text, depth)]
        if len(text) <= _LONGEST_LINE:
            if all(reading.known < _SURE_MATCH for reading in readings):
                readings += self._in_parts(text, depth + 1)
            readings += self._cut(text, _BETWEEN_SENTENCES, depth + 1)
        return max(readings, key=lambda reading: reading.known)

    def _by_template(self, text: str, depth: int) -> Iterator[_Rendered]:
        """Translates by each template that fits. The longest wording comes first, and so wins a tie."""
        for template, match in self._templates.fitting(text):
            terms = [match[hole.name] for hole in template.translated_holes if hole.form == "term"]
            if all(term in self._fixed for term in terms):
                yield self._filled(template, match, depth + 1)

    def _in_parts(self, text: str, depth: int) -> Iterator[_Rendered]:
        """Translates the text in parts, trying each way in which code joins messages."""
        if depth > 1 and _ARITHMETIC.search(text):
            yield _Rendered(with_decimal_commas(text), 1)
        if _FLAGS.fullmatch(text):
            yield _listed([self._message(flag, depth) for flag in text.split(";")], ", ")
        if text.endswith("."):
            yield _joined(self._message(text[:-1], depth), ".")
        if "; " in text:
            yield _listed([self._message(part, depth) for part in text.split("; ")], "; ")
            yield from self._cut(text, _BETWEEN_CLAUSES, depth)
        if ": " in text:
            subject, rest = text.split(": ", 1)
            # One word is a name: a column's, a file's or an id.
            opening = self._message(subject, depth) if " " in subject else subject
            yield _joined(opening, ": ", self._message(rest, depth))
        if found := _ABOUT_A_COLUMN.fullmatch(text):
            column, fault = found.groups()
            yield _joined(column, " ", self._message(fault, depth))
        if text.endswith(")") and (found := _WITH_REMARK.fullmatch(text)):
            main, remark = found.groups()
            yield _joined(self._message(main, depth), " (", self._message(remark, depth), ")")
        if _COMMA_OUTSIDE_BRACKETS.search(text) and ": " not in text and not _NAMES.fullmatch(text):
            parts = [self._message(part, depth) for part in _COMMA_OUTSIDE_BRACKETS.split(text)]
            if all(part.known or " " not in part.text for part in parts):
                yield _listed(parts, ", ")

    def _cut(self, text: str, joint: re.Pattern[str], depth: int) -> Iterator[_Rendered]:
        """Translates the text as two messages, trying each of its first joints as the cut."""
        if len(_ANY_JOINT.findall(text)) > _MOST_JOINTS:
            if between := joint.search(text):
                yield _listed([self._message(part, depth) for part in joint.split(text)], between[0])
            return
        for cut in islice(joint.finditer(text), _MOST_CUTS):
            yield _joined(self._message(text[: cut.start()], depth), cut[0], self._message(text[cut.end() :], depth))

    def _filled(self, template: Template, match: re.Match[str], depth: int) -> _Rendered:
        first, *afters = template.translated_wording
        parts: list[_Rendered | str] = [_Rendered(first, template.known)]
        for hole, after in zip(template.translated_holes, afters, strict=True):
            parts += [self._in_form(match[hole.name], hole.form, depth), after]
        return _joined(*parts)

    def _in_form(self, text: str, form: str, depth: int) -> _Rendered:
        if form in ("number", "figures"):
            return _Rendered(with_decimal_commas(text))
        if form == "date":
            return _Rendered(with_days_first(text))
        if form in ("message", "term"):
            return self._message(text, depth)
        if form == "either":
            return _Rendered(text.replace(" or ", " ou "))
        if form not in ("names", "remarks", "list"):
            return _Rendered(text)
        if more := _AND_MORE.search(text):
            return _joined(self._in_form(text[: more.start()], form, depth), " ", self._message(more[1], depth))
        if form == "remarks":
            return _Rendered(_REMARK.sub(lambda remark: self._message(remark[0], depth).text, text))
        if form == "list":
            return self._list(text, depth)
        return _Rendered(text)

    def _list(self, text: str, depth: int) -> _Rendered:
        """Translates a list, and also tries it as one message, since a message may hold a comma."""
        if "; " in text:
            return _listed([self._message(part, depth) for part in text.split("; ")], "; ")
        several = _listed([self._message(part, depth) for part in _COMMA_OUTSIDE_BRACKETS.split(text)], ", ")
        return max(several, self._message(text, depth), key=lambda reading: reading.known)


@cache
def _into_portuguese() -> Translator:
    catalogs = portuguese()
    return Translator(catalogs.everything, catalogs.templates)


def translated(text: str, language: str) -> str:
    """Translates a refusal, receipt, verdict, hold or alert. `language` is `en` or `pt`."""
    if language == "en":
        return text
    return _into_portuguese().translate(text)
