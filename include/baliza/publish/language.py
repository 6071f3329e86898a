"""Words, numbers and dates in English and Portuguese, as they are shown and as they are typed."""

import datetime
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from baliza.arguments import as_date, as_moment, as_month, as_period
from baliza.calendars.days import BRASILIA
from baliza.catalog.entries.common import Title, in_language
from baliza.errors import BalizaError
from baliza.exact import places_of, rounded
from baliza.intake.columns import TargetUnit
from baliza.intake.parse.numbers import split_label
from baliza.intake.parse.qualifiers import amount_qualifiers
from baliza.intake.parse.units import target_qualifiers
from baliza.messages import Advice, Reason, Titled, Value, marked
from baliza.numerals import read_number, with_brazilian_marks
from baliza.pricing.plan import Plan
from baliza.translation import Renderer

_LOCALES = {"en": "en_GB", "pt": "pt_BR"}
_TAGS = {"en": "en", "pt": "pt-BR"}
_DATE_PATTERNS = {"en": "d MMM y", "pt": "dd/MM/y"}
_DAY_FIRST = re.compile(r"(?P<day>\d{1,2})/(?P<month>\d{1,2})/(?P<year>\d{4})", re.ASCII)
_ISO_DAY = re.compile(r"^(\d{4})-(\d\d)-(\d\d)[T ]?")
_NOT_A_NUMBER = Reason("typed-not-a-number", "{text!r} is not a number; write it as {example}")
_OTHER_UNIT = Reason("typed-in-another-unit", "{text!r} is not in {unit}; write it in that unit")
_FLAG_MEANINGS = {
    "approximate": marked("rests on an estimated road distance or an unconfirmed tariff"),
    "basis-changed": marked("the modality of the posted price changed on this day"),
    "carried": marked("uses an earlier day's value"),
    "confidential": marked("would give a confidential gas contract away, so only editors see it"),
    "corrected": marked("changed by an editor's correction"),
    "dual-fuel": marked("the highest cost is that of a plant with two fuels"),
    "estimate": marked("a forecast, not a settlement price"),
    "indicative": marked("uses a public stand-in or example contracts"),
    "outdated": marked("follows a method that the market has left behind"),
    "partial": marked("an input, route or plant is missing"),
    "restated": marked("worked out again after an input changed"),
    "simulated": marked("made-up data"),
    "single-source": marked("one source gave most reports"),
    "subsidised": marked("built on the price charged, which a subsidy keeps under the list price"),
    "withdrawn": marked("taken back, with no price in its place"),
}


class TypedAmount(NamedTuple):
    number: Decimal
    label: str  # such as R$ or US$/t, or empty


@lru_cache(maxsize=4096)
def _formatted(day: datetime.date, pattern: str, locale: str) -> str:
    from babel.dates import format_date

    return format_date(day, pattern, locale=locale)


class Language(Renderer):
    """English (`en`) or Brazilian Portuguese (`pt`), for people: an id in a message comes with its title.

    The titles of series and reports come from the `plan`. Off a page, as in an alert, advice names commands, and
    English keeps the dates and numbers that those commands take.
    """

    def __init__(self, code: str, plan: Plan | None = None, *, on_page: bool = True) -> None:
        super().__init__(code)
        self.tag = _TAGS[code]
        self._locale = _LOCALES[code]
        self._plan = plan
        self._on_page = on_page

    @property
    def _is_plain_english(self) -> bool:
        return False

    def _advice(self, advice: Advice) -> str:
        return self.render(advice.page if self._on_page else advice.command)

    def _titled(self, titled: Titled) -> str:
        title = self.render(titled.title)
        return f"{title} ({titled.id})" if title and title != titled.id else titled.id

    def _value(self, value: Value) -> str:
        match value.form:
            case "series":
                return self._titled(Titled(value.plain, self._title_of_series(value.plain)))
            case "report":
                return self._titled(Titled(value.plain, self._title_of_report(value.plain)))
            case "number" if self._on_page:
                return self.number(Decimal(value.plain))
            case "day" if self._on_page:
                return self.iso_date(value.plain)
            case "month" if self._on_page:
                return self.period(value.plain)
        return super()._value(value)

    def _title_of_series(self, name: str) -> str:
        """Returns the title of a series, a family or an input, or "" if the catalog has none."""
        plan = self._plan
        if plan is None:
            return ""
        series, _, _ = name.removesuffix(".*").partition("@")
        if plan.calculators_of(series):
            return self.series_title(series)
        titles = (family.title for family in plan.calculators if family.name == series)
        if entry := plan.catalog.data.inputs.get(series):
            return self.title(entry.title)
        return self.title(next(titles, ""))

    def _title_of_report(self, name: str) -> str:
        entry = self._plan.catalog.data.reports.get(name) if self._plan else None
        return self.title(entry.title) if entry else ""

    def title(self, title: Title) -> str:
        """Gives a catalog entry's title in this language."""
        return in_language(title, self.code)

    def series_title(self, series: str) -> str:
        """Gives a series' full title, or its name if the catalog no longer has the series."""
        if self._plan is None or not self._plan.calculators_of(series):
            return series
        return self.render(self._plan.title_of(series))

    def number(self, value: Decimal | int | None, signed: bool = False) -> str:
        """Writes a number with exactly the digits that it has."""
        if value is None:
            return ""
        pattern = "+,f" if signed and value else ",f"
        english = format(Decimal(value), pattern).replace("-", "\u2212")
        return with_brazilian_marks(english) if self.code == "pt" else english

    def price(self, value: Decimal | None) -> str:
        """Writes a submission's price with at least two decimals, so that a column of prices lines up."""
        if value is not None and places_of(value) < 2:
            value = rounded(value, 2)
        return self.number(value)

    def read_amount(self, text: str) -> TypedAmount:
        """Reads a number that was typed on a page in this language. It may have a label, as in a file: R$ 3.150,00."""
        digits, label = split_label(text.strip())
        number = read_number(digits, self.code)
        stated, unknown_words = amount_qualifiers(label)
        if number is None or unknown_words or (label and not any(stated)):
            raise BalizaError(_NOT_A_NUMBER(text=text[:40], example=self.number(Decimal("2495.50"))))
        return TypedAmount(number, label)

    def read_number(self, text: str, unit: str) -> Decimal:
        """Reads a typed number of this unit. A label that states anything else is refused."""
        number, label = self.read_amount(text)
        own = target_qualifiers(TargetUnit(unit))
        if amount_qualifiers(label).qualifiers.filled_from(own) != own:
            raise BalizaError(_OTHER_UNIT(text=text[:40], unit=self.unit(unit)))
        return number

    def date(self, day: datetime.date, pattern: str = "") -> str:
        if self.code == "pt" and pattern == "d MMM":
            pattern = "dd/MM"
        return _formatted(day, pattern or _DATE_PATTERNS[self.code], self._locale)

    def read_date(self, text: str) -> datetime.date:
        """Reads an ISO date, as a date picker sends it. Portuguese also takes 25/03/2024."""
        typed = _DAY_FIRST.fullmatch(text.strip())
        if typed and self.code == "pt":
            return as_date(f"{typed['year']}-{typed['month']:0>2}-{typed['day']:0>2}")
        return as_date(text.strip())

    def read_moment(self, text: str) -> datetime.datetime:
        """Reads an ISO date and time, as a picker sends it. Portuguese also takes 25/03/2024 17:00."""
        day, _, clock = text.strip().partition(" ")
        if "/" in day:
            return as_moment(f"{self.read_date(day)} {clock}".strip())
        return as_moment(text.strip())

    def typed(self, iso: object) -> str:
        """Rewrites an ISO date or time as a Brazilian types it. Any other text stays as it is."""
        return _ISO_DAY.sub(r"\3/\2/\1 ", str(iso)).strip()

    def moment(self, value: datetime.datetime | None) -> str:
        """Writes a date and time, in Brasília time."""
        if value is None:
            return ""
        local = value.astimezone(BRASILIA)
        return f"{self.date(local.date())} {local:%H:%M}"

    def iso_date(self, text: str) -> str:
        return self.date(datetime.date.fromisoformat(text)) if text else ""

    def period(self, period: str) -> str:
        if "-" not in period:
            return period
        month = datetime.date.fromisoformat(f"{period}-01")
        if self.code == "pt":
            return self.date(month, "MMM/y").replace(".", "")
        return self.date(month, "MMM y")

    def read_period(self, text: str) -> str:
        """Reads a year, or a month written as 2024-04 or 04/2024."""
        month, slash, year = text.strip().partition("/")
        if not text.strip():
            return ""
        return as_period(f"{year}-{month:0>2}" if slash else text.strip())

    def read_month(self, text: str) -> datetime.date:
        """Reads a month, written as 2024-04 or 04/2024, as its first day."""
        return as_month(self.read_period(text))

    def typed_month(self, first: datetime.date) -> str:
        """Writes a month as it is typed in this language."""
        return f"{first:%m/%Y}" if self.code == "pt" else f"{first:%Y-%m}"

    def field(self, name: str) -> str:
        """Writes a price's field as a heading."""
        if self.code == "en" and name in ("vwa", "mtd"):
            return name.upper()
        return self.say(name).capitalize()

    def method(self, name: str) -> str:
        """Translates a price's method, such as `deals` or `route:us-gulf`."""
        _, _, route = name.partition(":")
        if route and self.code == "pt":
            return self.say("route {name}", name=self.say(route))
        return self.say(name)

    def unit(self, unit: str) -> str:
        shown = unit.replace("m3", "m³").replace("pct", "%")
        if self.code == "en":
            return shown
        return shown.replace("BRL", "R$").replace("USD", "US$").replace("credit", self.say("credit"))

    def meaning(self, flag: str) -> str:
        return self.say(_FLAG_MEANINGS.get(flag, ""))
