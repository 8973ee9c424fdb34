"""Putting a report together."""
