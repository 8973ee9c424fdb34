"""How an analysis is declared: its parameters, the columns that it needs, and one run of it."""
