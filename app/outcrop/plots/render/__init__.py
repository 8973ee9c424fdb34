"""A figure as PNG, SVG or PDF, and the registry of the drawers."""
