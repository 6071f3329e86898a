"""Other publishers' figures, and the series that are worked out from them."""
