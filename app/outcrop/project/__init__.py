"""The analyst's work: a source, the edits made since, the results, and the file that keeps them."""
