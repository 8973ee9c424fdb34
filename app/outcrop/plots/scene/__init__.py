"""The live plot on the screen, and what the mouse does to it."""
