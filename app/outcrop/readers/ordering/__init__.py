"""Infers which categories run from least to greatest."""
