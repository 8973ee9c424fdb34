"""A figure as PNG, TIFF, SVG or PDF, and the registry of the drawers."""
