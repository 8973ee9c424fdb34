"""Files that ship with Outcrop: help pages, icons and sample data."""
