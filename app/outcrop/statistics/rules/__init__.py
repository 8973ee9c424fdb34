"""Short rules that pick out a group of rows (Mirkin, 5.2).

docs/methods/describe.md gives the method.
"""
