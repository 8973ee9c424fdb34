"""How a table's rows were sampled: which depend on one another, and how much each counts."""

from outcrop.sampling.structure import Sampling

__all__ = ["Sampling"]
