"""The tabs that hold figures, with their controls and their export."""
