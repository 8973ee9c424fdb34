"""A drawer for each layer of the scatter plots and histograms."""
