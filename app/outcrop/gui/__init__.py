"""The window. It shows and asks; every statistic comes from the layers below."""
