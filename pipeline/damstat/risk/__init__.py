"""Risk matrices, and the probability of a breach from overtopping."""
