"""The study of past failures: the cases, the uncertainty table and the scores of each equation."""
