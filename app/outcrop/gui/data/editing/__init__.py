"""Preparing the table: a small form for each edit, in one dialog that previews it."""
