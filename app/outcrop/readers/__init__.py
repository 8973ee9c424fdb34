"""Reads tables from files. docs/files.md says what is detected, and how."""
