"""A module for each format, with a function that recognises it and one that reads it."""
