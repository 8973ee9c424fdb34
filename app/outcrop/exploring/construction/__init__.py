"""How a table is built: which columns only repeat others, or keep the study's books."""
