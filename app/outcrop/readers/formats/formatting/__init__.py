"""Reads the merged, hidden and percent cells of a sheet, which calamine does not report in full."""
