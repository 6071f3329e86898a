"""Flags a figure, with the reason that its explanation gives."""

from baliza.pricing.model.figures import Figure


def doubt(figure: Figure, flag: int, why: str) -> None:
    """Only for a figure that the caller has just made: others are shared between prices."""
    figure.flags |= flag
    figure.note = f"{figure.note} {why}".lstrip()
