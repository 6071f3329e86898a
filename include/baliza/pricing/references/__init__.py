"""Other publishers' figures, and the prices that need nothing else."""
