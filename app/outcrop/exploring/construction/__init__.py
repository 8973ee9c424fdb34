"""How a table is built: which columns only repeat others, or record how it was collected."""
