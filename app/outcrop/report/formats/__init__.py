"""The formats in which a report or a result is written."""
