"""Turns an edition into a web page, an email or a PDF."""
