"""What the drawers of all kinds share: the canvas, theme, axes, ticks, legends and marks."""
