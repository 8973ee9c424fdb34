"""The window. It shows results and asks for input; every statistic comes from the layers below."""
