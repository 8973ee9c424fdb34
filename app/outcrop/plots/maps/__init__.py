"""What makes a scatter plot a map: its projection, the land, the names and the time line."""
