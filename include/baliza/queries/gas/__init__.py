"""A gas buyer's questions: the invoice, the budget, and the check against ANP."""
