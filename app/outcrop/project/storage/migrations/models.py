"""Migrations of fitted models."""

import math

from outcrop.project.storage.records import Fields


def unpack_mixture(fields: Fields) -> Fields:
    """Turn a mixture from the kernels' layout into its statistical parameters.

    The tables of its blocks lay end to end, with a column for each class and some of padding.
    """
    n_classes = len(fields["log_weights"])
    n_levels = tuple(fields["tables"]["n_levels"])
    log_probabilities = {}
    start = 0
    for block in fields["tables"]["blocks"]:
        shape = [n_levels[attribute] for attribute in block]
        stop = start + math.prod(shape)
        log_probabilities[block] = fields["log_chances"][start:stop, :n_classes].T.reshape(
            -1, *shape
        )
        start = stop
    factors = fields["whiteners"]
    return {
        "log_weights": fields["log_weights"],
        "means": fields["means"],
        "precision_cholesky": factors[:, :, 0] if factors.shape[2] == 1 else factors,
        "n_levels": n_levels,
        "log_probabilities": log_probabilities,
    }
