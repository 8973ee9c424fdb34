"""Regions against unrelated columns: boxes in a few of many, which section 7.1 asks for."""
