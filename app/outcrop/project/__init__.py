"""A table as the analyst has prepared it: its source, and the edits made since."""
