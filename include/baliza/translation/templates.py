"""An English template as a pattern, and an index that finds the few templates that a text could fit."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from baliza.translation.figures import NUMBER
from baliza.translation.holes import HOLE, holes_of, wording_of

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_WORD = re.compile(r"\w+")
_HOLE_MARK = "_hole_"


class Template:
    """An English template and its translation."""

    def __init__(self, english: str, translation: str) -> None:
        self.english = english
        self.wording = wording_of(english)
        self.known = sum(map(len, self.wording))
        self.translated_wording = wording_of(translation)
        self.translated_holes = holes_of(translation)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Compiles the English into a pattern. Atomic groups stop any text from making a match slow."""
        forms = {hole.name: hole.form for hole in self.translated_holes}
        stretches = [re.escape(self.wording[0])]
        named = set()
        for hole, after in zip(holes_of(self.english), self.wording[1:], strict=True):
            form = forms.get(hole.name)
            if hole.name in named:
                stretches[-1] += f"(?P={hole.name})"
            elif form == "number":
                stretches[-1] += f"(?P<{hole.name}>{NUMBER})"
            elif form == "word":
                stretches[-1] += rf"(?P<{hole.name}>\S{{1,200}})"
            elif form == "term":
                stretches[-1] += rf"(?P<{hole.name}>[a-z][a-z -]{{0,40}})"
            elif form == "date":
                stretches.append(rf"(?P<{hole.name}>\d.*?)")
            elif hole.is_quoted:
                stretches[-1] += rf"(?P<{hole.name}>{_QUOTED}|[^\s'\"]+)"
            else:
                stretches.append(f"(?P<{hole.name}>.*?)")
            stretches[-1] += re.escape(after)
            named.add(hole.name)
        stretches[-1] += r"\Z"
        first, *rest = stretches
        return re.compile(first + "".join(f"(?>{stretch})" for stretch in rest))


def _whole_words(english: str) -> list[str]:
    """Lists the template's words that touch no hole. Every text made from the template has them."""
    return [word for word in _WORD.findall(HOLE.sub(_HOLE_MARK, english)) if _HOLE_MARK not in word]


class Templates:
    """An index of templates, each filed under its rarest word."""

    def __init__(self, translations: Mapping[str, str]) -> None:
        words_of = {english: _whole_words(english) for english in translations if HOLE.search(english)}
        uses = Counter(word for words in words_of.values() for word in words)
        self._by_word: dict[str, list[Template]] = defaultdict(list)
        for english, words in words_of.items():
            rarest = min(words, key=uses.__getitem__, default="")
            self._by_word[rarest].append(Template(english, translations[english]))

    def fitting(self, text: str) -> Iterator[tuple[Template, re.Match[str]]]:
        """Yields the templates that match the text, the longest wording first."""
        words = dict.fromkeys(["", *_WORD.findall(text)])
        candidates = [template for word in words for template in self._by_word.get(word, ())]
        for template in sorted(candidates, key=lambda template: -template.known):
            if match := template.pattern.match(text):
                yield template, match
