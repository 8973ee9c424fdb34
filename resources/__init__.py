"""Files that ship with Outcrop: help pages, icons, map outlines and sample data."""
