"""An analysis's settings, and the findings and tables of its result."""
