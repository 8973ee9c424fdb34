"""How often another seed beats a search. docs/methods/classes.md quotes what this prints."""

import numpy as np
import pytest

import outcrop
from outcrop.analyses.classes.searching.expected_improvement import n_restarts_at_best
from tests.analyses.classes.fitting import search_of

LABELS = {
    "real/old_faithful": [],
    "real/diabetes": ["y"],
    "real/banknote": ["y"],
    "real/crabs": ["y"],
    "real/thyroid": ["Diagnosis"],
    "real/glass": ["Type"],
    "real/penguins": ["species", "year"],
    "real/fiji_quakes": [],
    "shapes/uci_wine": ["label"],
    "shapes/other_iris": ["label"],
}


@pytest.mark.slow
def test_a_score_that_more_tries_reached_is_beaten_less_often(outside_data):
    counts = []
    beaten = []
    for name, labels in LABELS.items():
        table = outcrop.read(outside_data / f"{name}.csv")
        columns = [column for column in table.names if column not in labels]
        searches = [
            search_of(outcrop.find_classes(table, columns, seed=seed)) for seed in range(10)
        ]
        scores = np.array([search.shortlist.fits[0].score for search in searches])
        counts += map(n_restarts_at_best, searches)
        beaten += [np.sum(scores > score + 0.5) / (len(scores) - 1) for score in scores]
    bands = np.digitize(counts, [1, 10])
    rates = np.bincount(bands, beaten) / np.bincount(bands)
    print(f"\nReached by 0, 1 to 9, and 10 or more tries: {np.bincount(bands)}; beaten: {rates}")
    assert rates[0] > rates[1] > rates[2]
