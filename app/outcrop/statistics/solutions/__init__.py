"""The solutions of an analysis of groups: regrouping by hand, stability, and their comparison."""
