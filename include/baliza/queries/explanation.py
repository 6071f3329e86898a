"""The parts of an explanation. Their field names are those of its JSON."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from baliza.pricing.model.snapshot import Verdict

STEP_COLUMNS = (
    "period",
    "field",
    "price_unit",
    "depth",
    "name",
    "value",
    "unit",
    "date",
    "flags",
    "formula",
    "numbers",
    "from",
)


@dataclass
class Origin:
    """A raw file and the rows used, or an editor's act."""

    text: str
    file_id: int | None = None


@dataclass
class Step:
    name: str
    value: Decimal
    unit: str
    day: date
    flags: str = ""
    formula: str = ""
    numbers: str = ""
    series: str = ""  # set on a published price, which has an explanation of its own
    origins: list[Origin] = field(default_factory=list)
    steps: list["Step"] = field(default_factory=list)
    note: str = ""  # why it bears a flag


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
    engine: str = ""  # the version that published it
    replayed: Decimal | None = None  # what today's engine gives
    replay_note: str = ""  # why the two differ, if they do


@dataclass
class ExplainedVerdict:
    period: str
    verdict: Verdict
    step: Step | None  # its normalisation
    origins: list[Origin]


@dataclass
class Rationale:
    """How one period was assessed, in sentences that name no party."""

    period: str
    en: list[str]
    pt: list[str]


@dataclass
class Explanation:
    series: str
    title: str
    day: date
    prices: list[Explained]
    reports: list[ExplainedVerdict]
    rationale: list[Rationale] = field(default_factory=list)
    credit: str = ""  # for another publisher's figures

    def as_rows(self) -> list[tuple[str, ...]]:
        """Each step under STEP_COLUMNS, after the step that uses it."""

        def rows(price: Explained, step: Step, depth: int) -> Iterator[tuple[str, ...]]:
            numbers = (
                step.name,
                format(step.value, "f"),
                step.unit,
                str(step.day),
                step.flags,
                step.formula,
                step.numbers,
            )
            yield (
                price.period,
                price.field,
                price.unit,
                str(depth),
                *numbers,
                "; ".join(filter(None, (*(origin.text for origin in step.origins), step.note))),
            )
            for inner in step.steps:
                yield from rows(price, inner, depth + 1)

        return [row for price in self.prices if price.step for row in rows(price, price.step, 0)]
