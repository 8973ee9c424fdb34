"""The table: its columns, its rows, how it was read, and the steps that prepare it."""
