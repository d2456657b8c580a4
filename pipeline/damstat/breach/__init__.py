"""Breach equations: their errors on past failures, and their predictions for a dam."""
