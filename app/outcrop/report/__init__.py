"""Results as files that other people and programs can read."""
