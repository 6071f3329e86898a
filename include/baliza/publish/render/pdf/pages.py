"""Lays an edition out on numbered A4 pages."""

import io
from collections.abc import Iterator
from functools import partial
from html import escape
from typing import Any

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    HRFlowable,
    NextPageTemplate,
    PageTemplate,
    Paragraph,
)

from baliza.publish.edition.document import Block, Chapter, Document, KeyPrices, LineChart, Passage, Table
from baliza.publish.language import Language
from baliza.publish.render.pdf import style
from baliza.publish.render.pdf.figures import KeyPriceTiles, bar_figure, line_figure
from baliza.publish.render.pdf.style import printable
from baliza.publish.render.pdf.tables import table_of

_BRAND = ParagraphStyle("brand", fontName=style.SERIF_BOLD, fontSize=10, leading=14, textColor=style.NAVY)
_TITLE = ParagraphStyle("title", fontName=style.SERIF_BOLD, fontSize=23, leading=28, textColor=style.INK)
_DATELINE = ParagraphStyle("dateline", fontName=style.REGULAR, fontSize=9, leading=13, textColor=style.QUIET)
_HEADING = ParagraphStyle(
    "heading", fontName=style.SERIF_BOLD, fontSize=12.5, leading=15, textColor=style.INK, spaceBefore=12
)
_TEXTS = {
    "plain": ParagraphStyle("plain", fontName=style.REGULAR, fontSize=8, leading=11, textColor=style.INK, spaceAfter=3),
    "small": ParagraphStyle("small", fontName=style.REGULAR, fontSize=7, leading=9, textColor=style.INK, spaceAfter=2),
    "commentary": ParagraphStyle("commentary", fontName=style.SERIF, fontSize=10.5, leading=14, textColor=style.INK),
}
_HEADING_ROOM = 36
_FIRST_ROWS_ROOM = 60
_NOTES_ROOM = 30
_BANNER_HEIGHT = 15
_LEAST_ON_LAST_PAGE = 170  # points
_HANDED_ON = 240


def _as_text(text: str) -> str:
    """Escapes text for a Paragraph, which would otherwise read a user's text as markup."""
    return escape(printable(text), quote=False).replace("\n", "<br/>")


def _flowable(block: Block, language: Language) -> Any:
    if isinstance(block, Passage):
        label = f"<b>{_as_text(block.label)}:</b> " if block.label else ""
        return Paragraph(label + _as_text(block.text), _TEXTS[block.style])
    if isinstance(block, Table):
        return table_of(block, language)
    if isinstance(block, KeyPrices):
        return KeyPriceTiles(block, language)
    if isinstance(block, LineChart):
        return line_figure(block, language)
    return bar_figure(block, language)


def _rule(thickness: float, before: float = 1) -> Any:
    return HRFlowable(
        width="100%", thickness=thickness, color=style.NAVY, lineCap="butt", spaceBefore=before, spaceAfter=3
    )


def _chapter(chapter: Chapter, language: Language) -> Iterator[Any]:
    """Yields a chapter's flowables, on a new page if the heading would otherwise end a page."""
    flowables = [_flowable(block, language) for block in chapter.blocks]
    can_split = isinstance(chapter.blocks[0], Table | Passage)
    yield CondPageBreak(_HEADING_ROOM + (_FIRST_ROWS_ROOM if can_split else flowables[0].height + 8))
    yield Paragraph(_as_text(chapter.heading), _HEADING)
    yield _rule(0.9)
    yield from flowables


def _story(document: Document) -> Iterator[Any]:
    yield Paragraph("BALIZA", _BRAND)
    yield Paragraph(_as_text(document.title), _TITLE)
    yield Paragraph(_as_text(document.dateline), _DATELINE)
    yield _rule(2.5, before=6)
    for chapter in (*document.opening, *document.body):
        yield from _chapter(chapter, document.language)
    yield CondPageBreak(_NOTES_ROOM)
    yield _rule(0.5, before=14)
    for note in document.notes:
        yield _flowable(note, document.language)


def _frame_page(document: Document, canvas: Any, _: Any) -> None:
    """Draws the banner and the footer on every page, so that a loose page still says what it is."""
    canvas.saveState()
    if document.banner:
        bottom = style.PAGE_HEIGHT - style.MARGIN + 6
        canvas.setFillColor(style.AMBER_WASH)
        canvas.rect(style.MARGIN, bottom, style.WIDTH, _BANNER_HEIGHT, stroke=0, fill=1)
        canvas.setFillColor(style.AMBER)
        canvas.setFont(style.BOLD, 8.5)
        canvas.drawCentredString(style.PAGE_WIDTH / 2, bottom + 4.5, printable(document.banner))
    canvas.setFillColor(style.QUIET)
    canvas.setFont(style.REGULAR, 7)
    footer = " · ".join(("Baliza", document.title, document.dateline))
    canvas.drawString(style.MARGIN, style.MARGIN - 16, printable(footer))
    number = document.language.say("Page {number}", number=canvas.getPageNumber())
    canvas.drawRightString(style.MARGIN + style.WIDTH, style.MARGIN - 16, printable(number))
    canvas.restoreState()


class _End(Flowable):
    """Notes the page on which the text ends, and how far down it."""

    page = 0
    filled = 0.0

    def draw(self) -> None:
        _, height = self.canv.absolutePosition(0, 0)
        self.page = self.canv.getPageNumber()
        self.filled = style.PAGE_HEIGHT - style.MARGIN - height


def _page_template(document: Document, name: str) -> Any:
    left_blank = _HANDED_ON if name == "short" else 0
    frame = Frame(
        style.MARGIN,
        style.MARGIN + left_blank,
        width=style.WIDTH,
        height=style.PAGE_HEIGHT - 2 * style.MARGIN - left_blank,
        leftPadding=0,
        rightPadding=0,
        topPadding=0,
        bottomPadding=0,
    )
    return PageTemplate(name, [frame], onPage=partial(_frame_page, document))


def _built(document: Document, keywords: str, end: _End, *, short_page: int = 0) -> bytes:
    """Draws the pages. The text of the one numbered `short_page` ends early."""
    first, *later = ["short" if number == short_page else "full" for number in range(1, short_page + 2)]
    stream = io.BytesIO()
    template = BaseDocTemplate(
        stream,
        pagesize=(style.PAGE_WIDTH, style.PAGE_HEIGHT),
        pageTemplates=[_page_template(document, name) for name in dict.fromkeys([first, *later])],
        title=f"{document.title} · {document.dateline}",
        author="Baliza",
        subject=document.banner,
        creator="Baliza",
        keywords=keywords,
        lang=document.language.tag,
        invariant=True,
    )
    template.build([NextPageTemplate([*later, "*", "full"]), *_story(document), end])  # what follows "*" repeats
    return stream.getvalue()


def pdf_of(document: Document, keywords: str = "") -> bytes:
    """Draws the PDF. The same document always gives the same bytes."""
    end = _End()
    content = _built(document, keywords, end)
    if end.page == 1 or end.filled >= _LEAST_ON_LAST_PAGE:
        return content
    # The last page would hold little but the notes, so the page before ends early and hands it some prices.
    return _built(document, keywords, _End(), short_page=end.page - 1)
