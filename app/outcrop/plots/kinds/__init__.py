"""A drawer for each kind of figure. It serves the screen and every export alike."""
