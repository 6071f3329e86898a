"""An edition as a PDF. Importing this imports ReportLab, so do it only where one is drawn."""

from baliza.publish.render.pdf.pages import pdf_of

__all__ = ["pdf_of"]
