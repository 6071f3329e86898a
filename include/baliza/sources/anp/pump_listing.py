"""ANP's page of weekly pump price summaries: each week's link, and the day on which it was posted."""

import re
from datetime import date
from html.parser import HTMLParser
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from baliza.errors import FileError
from baliza.intake.files.open_file import check_size, decode_text
from baliza.sources.shared.reference_tables import DATE, day_in, word

_HEADING = re.compile(rf"\d{{1,2}}/\d{{1,2}}(?:/\d{{2,4}})?\s+a\s+({DATE})")
_POSTED = re.compile(rf"Atualizado\s+em\s+({DATE})", re.IGNORECASE)
_LINK = re.compile(r"\0([^\0]*)\0([^\0]*)\0")  # as _Flattened writes one
_SATURDAY = 5


class ListedWeek(NamedTuple):
    end: date  # by its heading; the workbook's own dates are the ones stored
    link: str
    posted_on: date | None

    @property
    def file_name(self) -> str:
        return _file_name(self.link)


class _Flattened(HTMLParser):
    """The page's text, with each link's address and text between NUL characters, which no text holds."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._is_in_link = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "a":
            self.handle_endtag(tag)
            self._is_in_link = True
            self.parts.append(f"\0{dict(attrs).get('href') or ''}\0")
        elif tag in ("p", "li", "br"):
            self.parts.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == "a" and self._is_in_link:
            self._is_in_link = False
            self.parts.append("\0")

    def handle_data(self, data: str) -> None:
        self.parts.append(data)


def _file_name(link: str) -> str:
    _, _, name = unquote(urlsplit(link).path).rpartition("/")
    return name


def _is_summary(link: str, text: str) -> bool:
    """The other link of a week lists stations with their addresses and tax ids, and is never followed."""
    name = word(_file_name(link))
    is_named_so = name.startswith("resumo") or word(text).startswith("precos-medios-semanais")
    return is_named_so and "revenda" not in name


def _nearest_saturday(day: date) -> date:
    """A heading can be a day out."""
    return date.fromordinal(day.toordinal() + (_SATURDAY - day.weekday() + 3) % 7 - 3)


def listed_weeks(content: bytes) -> list[ListedWeek]:
    """Newest first."""
    check_size(len(content))
    page = _Flattened()
    page.feed(decode_text(content))
    _, *parts = _HEADING.split("".join(page.parts))
    weeks: dict[date, ListedWeek] = {}
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        stated_end = day_in(heading)
        link = next((link for link, text in _LINK.findall(body) if _is_summary(link, text)), "")
        posted = _POSTED.search(body)
        if stated_end and link:
            end = _nearest_saturday(stated_end)
            weeks.setdefault(end, ListedWeek(end, link, posted_on=day_in(posted[1]) if posted else None))
    if not weeks:
        raise FileError("the page lists no weekly summary of pump prices")
    return sorted(weeks.values(), key=lambda week: week.end, reverse=True)
