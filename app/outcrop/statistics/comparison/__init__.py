"""Groups compared column by column. `comparing.compare_columns` is the way in."""
