"""Reads several files as one table, a study."""
