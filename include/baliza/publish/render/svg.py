"""Writes charts as inline SVG, so that a page needs no script and no outside host.

ReportLab's own SVG writer does not suit a page: it gives every drawing the same ids and the hover title "...", and
gives a shape a hover title only if the shape is a link.
"""

from collections.abc import Sequence

from markupsafe import Markup, escape

from baliza.publish.charts import LAPTOP_WIDTH, PHONE_WIDTH, PRINT_WIDTH, bar_chart, line_chart, sparkline
from baliza.publish.curves import Curve
from baliza.publish.drawing import FONT_SIZE, SAMPLE_WIDTH, Dot, Drawing, DrawingPart, Label, Pen
from baliza.publish.edition.document import BarChart
from baliza.publish.language import Language


def _paint(pen: Pen) -> Markup:
    dashes = " ".join(map(str, pen.dashes))
    return Markup(
        f'stroke="{pen.stroke or "none"}" stroke-width="{pen.width}" stroke-dasharray="{dashes or "none"}"'
        f' fill="{pen.fill or "none"}" fill-opacity="{pen.opacity}"'
    )


def _element(part: DrawingPart) -> Markup:
    """Writes one part. Only a label's text and a title can come from a user, so only they are escaped."""
    if isinstance(part, Label):
        place = f'x="{part.x:.1f}" y="{part.y:.1f}"'
        return Markup(f'<text {place} text-anchor="{part.anchor}" fill="{part.colour}">{escape(part.text)}</text>')
    paint = _paint(part.pen)
    title = f"<title>{escape(part.title)}</title>" if part.title else ""
    if isinstance(part, Dot):
        return Markup(f'<circle cx="{part.x:.1f}" cy="{part.y:.1f}" r="{part.radius}" {paint}>{title}</circle>')
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in part.points)
    tag = "polygon" if part.pen.fill else "polyline"
    return Markup(f'<{tag} points="{points}" {paint}>{title}</{tag}>')


def _svg(drawing: Drawing) -> Markup:
    return Markup(
        '<svg viewBox="0 0 {drawing.width} {drawing.height}" font-size="{font_size}" stroke-linejoin="round"'
        ' role="img" aria-label="{drawing.description}">{parts}</svg>'
    ).format(drawing=drawing, font_size=FONT_SIZE, parts=Markup().join(map(_element, drawing.parts)))


def _figure(drawing: Drawing, screen: str) -> Markup:
    key = Markup('<span><svg viewBox="{} -7 {} 14" aria-hidden="true">{}</svg>{}</span>')
    legend = [key.format(-SAMPLE_WIDTH / 2, SAMPLE_WIDTH, _element(sample), text) for sample, text in drawing.legend]
    return Markup('<figure class="{}">{}<figcaption>{}<span class="quiet">{}</span></figcaption></figure>').format(
        screen, _svg(drawing), Markup().join(legend), drawing.note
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


def small_line(curve: Curve, language: Language) -> Markup:
    """Writes a curve as a small line with no axes, or nothing if it has one point or none."""
    if len(curve.points) < 2:
        return Markup()
    span = language.say("From {first} to {last}", first=curve.points[0].day, last=curve.points[-1].day)
    return _svg(sparkline(curve, description=span))
