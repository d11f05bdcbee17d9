"""One member from its settings to its results: set-up, spin-up, chunks and budgets."""
