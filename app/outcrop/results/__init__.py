"""What an analysis returns: a result, its findings, and their tables and labels."""
