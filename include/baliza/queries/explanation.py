"""The parts of an explanation, and its forms for programs: JSON, and the rows of a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec

from baliza.messages import Joined, Message, Text, as_text, code_of, joined, marked, term
from baliza.pricing.model.figures import FROM_CATALOG, TERM_PLACE
from baliza.pricing.model.snapshot import Verdict
from baliza.queries.price_words import flag_words
from baliza.translation import Renderer

STEP_COLUMNS = (
    marked("period"),
    marked("field"),
    marked("price_unit"),
    marked("depth"),
    marked("name"),
    marked("value"),
    marked("unit"),
    marked("date"),
    marked("flags"),
    marked("formula"),
    marked("numbers"),
    marked("from"),
)
_ENGLISH = Renderer("en")
_PORTUGUESE = Renderer("pt")
_DECIMAL = re.compile(r"\d+\.\d+")


@dataclass
class Origin:
    """A raw file and the rows used, or an editor's act."""

    text: Text
    file_id: int | None = None


class Workings(NamedTuple):
    """A step's formula in one language: with its terms' names, and with their numbers if it has any."""

    formula: str
    numbers: str


@dataclass
class Step:
    name: Text
    value: Decimal
    unit: str
    day: date
    flags: str = ""
    formula: Text = ""  # once it is rendered, {0}, {1}... stand for the terms
    terms: list[tuple[Text, Decimal]] = field(default_factory=list)  # the name and value of each
    series: str = ""  # set on a published price, which has an explanation of its own
    origins: list[Origin] = field(default_factory=list)
    steps: list["Step"] = field(default_factory=list)
    note: Text = ""  # why it bears a flag

    @property
    def is_from_catalog(self) -> bool:
        return self.formula == FROM_CATALOG

    def workings(self, language: Renderer) -> Workings:
        formula = language.render(_localised(self.formula, language))
        if not (self.terms and TERM_PLACE.search(formula)):
            return Workings(formula, numbers="")
        # Titles would make a formula too long to read. The steps under it give them.
        with_ids = Renderer(language.code)
        names = [with_ids.render(name) for name, _ in self.terms]
        numbers = [_operand(value, language) for _, value in self.terms]
        return Workings(_filled(formula, names), _filled(formula, numbers))


def _localised(formula: Text, language: Renderer) -> Text:
    """Gives a formula's arithmetic the language's marks. A plain string is arithmetic, as is an argument with terms."""
    if isinstance(formula, Joined):
        return joined([_localised(part, language) for part in formula.parts], formula.separator)
    if isinstance(formula, Message):
        arguments = {
            name: _localised(given, language) if TERM_PLACE.search(str(given)) else given
            for name, given in formula.arguments.items()
        }
        return msgspec.structs.replace(formula, arguments=arguments)
    if not isinstance(formula, str):
        return formula
    if language.code == "pt":
        formula = formula.replace(", ", "; ")
    return _DECIMAL.sub(lambda number: language.render(as_text(Decimal(number[0]))), formula)


def _operand(value: Decimal, language: Renderer) -> str:
    number = language.render(as_text(value))
    return f"({number})" if value < 0 else number


def _filled(formula: str, terms: list[str]) -> str:
    return TERM_PLACE.sub(lambda hole: terms[int(hole[1])], formula)


@dataclass
class Explained:
    period: str
    field: str
    unit: str
    value: Decimal | None
    status: str
    method: str
    flags: str
    published_at: datetime
    catalog: str
    reproduced: bool
    step: Step | None
    engine: Text = ""  # the version that published it
    replayed: Decimal | None = None  # what today's engine gives
    replay_note: Text = ""  # why the two differ, if they do


@dataclass
class ExplainedVerdict:
    period: str
    name: Text  # the submission's id, or what a viewer sees in its place
    verdict: Verdict
    step: Step | None  # its normalisation
    origins: list[Origin]


@dataclass
class Rationale:
    """How one period was assessed, in sentences that name no party."""

    period: str
    sentences: list[Text]

    @property
    def en(self) -> list[str]:
        return list(map(_ENGLISH.render, self.sentences))

    @property
    def pt(self) -> list[str]:
        return list(map(_PORTUGUESE.render, self.sentences))


@dataclass
class Explanation:
    series: str
    title: str
    day: date
    prices: list[Explained]
    reports: list[ExplainedVerdict]
    rationale: list[Rationale] = field(default_factory=list)
    credit: Text = ""  # for another publisher's figures
    why_not_out: Text = ""  # set when there is no published price

    def as_plain(self) -> dict[str, Any]:
        """The explanation as JSON's own types, with each text in English."""
        plain = {
            "series": self.series,
            "title": self.title,
            "day": self.day,
            "prices": [_plain_price(price) for price in self.prices],
            "reports": [_plain_verdict(judged) for judged in self.reports],
            "rationale": [{"period": each.period, "en": each.en, "pt": each.pt} for each in self.rationale],
            "credit": str(self.credit),
            "why_not_out": str(self.why_not_out),
        }
        return dict(msgspec.to_builtins(plain))

    def as_rows(self, language: Renderer = _ENGLISH) -> list[tuple[str, ...]]:
        """Each step under STEP_COLUMNS, after the step that uses it."""

        def rows(price: Explained, step: Step, depth: int) -> Iterator[tuple[str, ...]]:
            sources = joined([*(origin.text for origin in step.origins), step.note], "; ")
            yield (
                price.period,
                language.render(term(price.field)),
                price.unit,
                str(depth),
                language.render(step.name),
                format(step.value, "f"),
                step.unit,
                str(step.day),
                language.render(flag_words(step.flags)),
                *step.workings(language),
                language.render(sources),
            )
            for inner in step.steps:
                yield from rows(price, inner, depth + 1)

        return [row for price in self.prices if price.step for row in rows(price, price.step, 0)]


def _plain_origins(origins: list[Origin]) -> list[dict[str, Any]]:
    return [{"text": str(origin.text), "file_id": origin.file_id} for origin in origins]


def _plain_step(step: Step | None) -> dict[str, Any] | None:
    if step is None:
        return None
    workings = step.workings(_ENGLISH)
    return {
        "name": str(step.name),
        "value": step.value,
        "unit": step.unit,
        "day": step.day,
        "flags": step.flags,
        "formula": workings.formula,
        "numbers": workings.numbers,
        "series": step.series,
        "origins": _plain_origins(step.origins),
        "steps": [_plain_step(inner) for inner in step.steps],
        "note": str(step.note),
    }


def _plain_price(price: Explained) -> dict[str, Any]:
    plain = {each.name: getattr(price, each.name) for each in fields(price)}
    return plain | {"step": _plain_step(price.step), "engine": str(price.engine), "replay_note": str(price.replay_note)}


def _plain_verdict(judged: ExplainedVerdict) -> dict[str, Any]:
    """A verdict is a list of its fields, with the code of its reason last."""
    reason = judged.verdict.reason
    in_english = msgspec.structs.replace(judged.verdict, reason=str(reason))
    return {
        "period": judged.period,
        "verdict": [*msgspec.structs.astuple(in_english), code_of(reason)],
        "step": _plain_step(judged.step),
        "origins": _plain_origins(judged.origins),
    }
