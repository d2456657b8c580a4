"""Predicting the breach of a given dam."""
