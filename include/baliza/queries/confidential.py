"""Keeps the desk's gas contracts out of the explanations that any reader may see."""

from baliza.pricing.model.figures import Figure
from baliza.records.gas import Contract

CONTRACTS_NOTE = "from the desk's gas contracts, whose names and terms are confidential"


def rests_on_contracts(figure: Figure) -> bool:
    """Whether a contract is among the figure's own steps. Another price has an explanation of its own."""
    if any(isinstance(fact, Contract) for fact in figure.facts):
        return True
    return any(rests_on_contracts(term) for term in figure.terms if not term.line)
