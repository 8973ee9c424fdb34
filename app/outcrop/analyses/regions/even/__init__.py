"""Regions against an even spread: the paper's recursive partition, and what follows from it."""
