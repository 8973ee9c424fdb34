"""The layers of scatter plots and histograms. `outcrop.plots.layers` has a drawer for each."""
