"""Outcrop's tight loops. Private: they trust their arguments and check no bounds."""
