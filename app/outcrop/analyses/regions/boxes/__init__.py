"""Regions against independence: boxes in a few of many columns, which section 7.1 asks for."""
