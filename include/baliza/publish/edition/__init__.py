"""Puts together what one edition of a report says, in one language."""
