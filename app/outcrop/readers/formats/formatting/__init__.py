"""The merged, hidden and percent cells of a sheet, which the loader does not report in full."""
