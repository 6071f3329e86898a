"""Writes charts as inline SVG, so that a page needs no script and no outside host.

ReportLab's own SVG writer does not suit a page: it gives every drawing the same ids and the hover title "...", and
gives a shape a hover title only if the shape is a link.
"""

from collections.abc import Sequence

from markupsafe import Markup

from baliza.publish.charts import LAPTOP_WIDTH, PHONE_WIDTH, PRINT_WIDTH, bar_chart, line_chart
from baliza.publish.curves import Curve
from baliza.publish.drawing import FONT_SIZE, SAMPLE_WIDTH, Dot, Drawing, DrawingPart, Label
from baliza.publish.edition.document import BarChart
from baliza.publish.language import Language


def _element(part: DrawingPart) -> Markup:
    if isinstance(part, Label):
        text = Markup('<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>')
        return text.format(part.x, part.y, part.anchor, part.colour, part.text)
    pen = part.pen
    paint = Markup('stroke="{}" stroke-width="{}" stroke-dasharray="{}" fill="{}" fill-opacity="{}"').format(
        pen.stroke or "none", pen.width, " ".join(map(str, pen.dashes)) or "none", pen.fill or "none", pen.opacity
    )
    title = Markup("<title>{}</title>").format(part.title) if part.title else ""
    if isinstance(part, Dot):
        circle = Markup('<circle cx="{:.1f}" cy="{:.1f}" r="{}" {}>{}</circle>')
        return circle.format(part.x, part.y, part.radius, paint, title)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in part.points)
    tag = "polygon" if pen.fill else "polyline"
    return Markup('<{tag} points="{}" {}>{}</{tag}>').format(points, paint, title, tag=tag)


def _figure(drawing: Drawing, screen: str) -> Markup:
    key = Markup('<span><svg viewBox="{} -7 {} 14" aria-hidden="true">{}</svg>{}</span>')
    legend = [key.format(-SAMPLE_WIDTH / 2, SAMPLE_WIDTH, _element(sample), text) for sample, text in drawing.legend]
    return Markup(
        '<figure class="{screen}"><svg viewBox="0 0 {drawing.width} {drawing.height}" font-size="{font_size}"'
        ' stroke-linejoin="round" role="img" aria-label="{drawing.description}">{parts}</svg>'
        '<figcaption>{legend}<span class="quiet">{drawing.note}</span></figcaption></figure>'
    ).format(
        screen=screen,
        drawing=drawing,
        font_size=FONT_SIZE,
        parts=Markup().join(map(_element, drawing.parts)),
        legend=Markup().join(legend),
    )


def figures(broad: Drawing, narrow: Drawing) -> Markup:
    """Writes a chart at two widths, so that its labels stay legible on a phone. The style sheet shows one of them."""
    return _figure(broad, "broad") + _figure(narrow, "narrow")


def line_figures(curves: Sequence[Curve], language: Language, height: int) -> Markup:
    """Writes a line chart of the curves that have points, or nothing if none has."""
    curves = [curve for curve in curves if curve.points]
    if not curves:
        return Markup()
    return figures(line_chart(curves, language, LAPTOP_WIDTH, height), line_chart(curves, language, PHONE_WIDTH, 210))


def bar_figures(chart: BarChart, language: Language) -> Markup:
    return figures(bar_chart(chart, language, PRINT_WIDTH), bar_chart(chart, language, PHONE_WIDTH))
