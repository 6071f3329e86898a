"""The PDF's measures, in points, with its fonts and colours. The fonts are those that every PDF reader has."""

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfmetrics import stringWidth

PAGE_WIDTH, PAGE_HEIGHT = A4
MARGIN = 42
WIDTH = PAGE_WIDTH - 2 * MARGIN

REGULAR = "Helvetica"
BOLD = "Helvetica-Bold"
ITALIC = "Helvetica-Oblique"
SERIF = "Times-Roman"
SERIF_BOLD = "Times-Bold"

INK = HexColor("#17232e")
QUIET = HexColor("#586573")
RULE = HexColor("#dde2e7")
WASH = HexColor("#f4f6f8")
NAVY = HexColor("#12344d")
AMBER = HexColor("#5c3c00")
AMBER_WASH = HexColor("#fdf1d7")
TONE_COLOURS = {"quiet": QUIET, "up": HexColor("#17693f"), "down": HexColor("#b0271f")}
TONE_FONTS = {"lead": BOLD, "mid": ITALIC}

_NEAREST = str.maketrans({"\u2212": "\u2013", "\u202f": "\u00a0", "\u2082": "2"})


def printable(text: str) -> str:
    """Replaces what the fonts lack. They have Western European letters only, so any other becomes `?`."""
    if text.isascii():
        return text
    return text.translate(_NEAREST).encode("cp1252", errors="replace").decode("cp1252")


def wrapped(text: str, font: str, size: float, room: float) -> list[str]:
    """Breaks text into lines that fit. A word that is too long for a line is cut."""
    if stringWidth(text, font, size) <= room:
        return [text]
    lines = [""]
    for word in text.split(" "):
        longer = f"{lines[-1]} {word}".lstrip(" ")
        if stringWidth(longer, font, size) <= room:
            lines[-1] = longer
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and stringWidth(lines[-1] + letter, font, size) > room:
                lines.append("")
            lines[-1] += letter
    return lines
