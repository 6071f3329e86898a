"""Draws an edition as a PDF. This package imports ReportLab, so import it only where a PDF is drawn."""

from baliza.publish.render.pdf.pages import pdf_of

__all__ = ["pdf_of"]
