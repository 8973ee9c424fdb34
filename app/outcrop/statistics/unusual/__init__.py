"""The one score of how unlike the rest a row is. docs/methods/unusual.md gives the method."""

MOST_COLUMNS = 1_000
"""The metric is a square matrix, which would be slow to fit with more."""
