"""What a reader asks: prices, explanations and verification. Nothing here writes."""
