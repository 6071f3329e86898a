"""Gas prices: contract averages, billed prices, transport and retail tariffs."""
