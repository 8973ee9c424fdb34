"""The models, their marginal score, and EM (sections 4 and 5 of the paper)."""
