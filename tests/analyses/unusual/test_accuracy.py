"""The figures of docs/methods/unusual.md. Run with -s to see them."""

import numpy as np
import polars as pl
import pytest
from sklearn import datasets
from sklearn.ensemble import IsolationForest
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor, NearestNeighbors
from sklearn.preprocessing import scale

import outcrop
from tests.analyses.tables import over_seeds, table_of

FRESH_SEEDS = range(1_000, 1_020)  # none of which had a say in the method
UCI = ["ecoli", "glass", "ionosphere", "sonar", "statlog", "wdbc", "wine", "yeast"]
OTHERS = {
    "anes96_survey": "vote",
    "banknote": "y",
    "crabs": "y",
    "diabetes": "y",
    "flow_gated": "population",
    "penguins": "species",
    "shuttle": "Class",
    "thyroid": "Diagnosis",
}


def labelled(path, label):
    frame = pl.read_csv(path, infer_schema_length=None, null_values="NA").drop_nulls()
    numbers = frame.drop(label).select(pl.selectors.numeric())
    return numbers.to_numpy().astype(float), frame[label].to_numpy()


def contaminated(rows, labels, rng):
    """The commoner half of the classes, and 3% as many rows from the others."""
    classes, counts = np.unique(labels, return_counts=True)
    is_common = np.isin(labels, classes[np.argsort(-counts, kind="stable")[: len(classes) // 2]])
    common = rng.permutation(np.flatnonzero(is_common))[:1_500]
    rare = rng.permutation(np.flatnonzero(~is_common))[: max(4, round(0.03 * len(common)))]
    chosen = np.r_[common, rare]
    return rows[chosen], ~is_common[chosen]


def ours(rows):
    return outcrop.find_unusual(table_of(rows)).tables["Scores"]["Score"].values


def mean_areas(sets):
    """Those of Unusual, neighbour distance, the local outlier factor and the isolation forest."""
    areas = []
    for seed in FRESH_SEEDS:
        for own in sets:
            rows, is_rare = contaminated(*own, np.random.default_rng(seed))
            standard = scale(rows)
            scores = [
                ours(rows),
                NearestNeighbors(n_neighbors=20).fit(standard).kneighbors()[0].mean(axis=1),
                -LocalOutlierFactor().fit(standard).negative_outlier_factor_,
                -IsolationForest(random_state=seed).fit(rows).score_samples(rows),
            ]
            areas.append([roc_auc_score(is_rare, score) for score in scores])
    print(np.mean(areas, axis=0).round(3))
    return np.mean(areas, axis=0)


@pytest.mark.slow
def test_rare_classes_are_found_in_the_uci_sets(outside_data):
    areas = mean_areas([labelled(outside_data / f"shapes/uci_{own}.csv", "label") for own in UCI])
    assert areas[0] >= max(0.82, *areas[1:])


@pytest.mark.slow
def test_rare_classes_are_found_in_other_sets(outside_data):
    sets = [labelled(outside_data / f"real/{own}.csv", label) for own, label in OTHERS.items()]
    sets += [load(return_X_y=True) for load in (datasets.load_iris, datasets.load_digits)]
    assert mean_areas(sets).argmax() == 0


def correlated(rng, n_rows, n_columns):
    return rng.normal(size=(n_rows, n_columns)) + 0.7 * rng.normal(size=(n_rows, 1))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(50, 4), (300, 1), (300, 2), (300, 10), (1_000, 4)])
def test_a_row_of_normal_noise_seldom_stands_apart(shape):
    def has_one(rng, seed):
        result = outcrop.find_unusual(table_of(correlated(rng, *shape)), n_described=1)
        return result.findings[0].kind == "unusual"

    share = over_seeds(has_one).mean()
    print(shape, share)
    assert share <= 0.1


@pytest.mark.slow
@pytest.mark.parametrize("is_extreme", [True, False])
def test_a_planted_row_leads_for_the_right_reason(is_extreme):
    def is_right(rng, seed):
        rows = correlated(rng, 500, 6)
        rows[:, 1] = rows[:, 0] + 0.25 * rng.normal(size=500)
        rows[:, 3:][rng.random((500, 3)) < 0.1] = np.nan
        rows[0, :3] = (0, 0, 9) if is_extreme else (1.8, -1.8, 0)
        result = outcrop.find_unusual(table_of(rows), n_described=1)
        [reason, *_] = zip(
            *(result.tables["Reasons"][own].to_list() for own in ("Column", "Extreme")), strict=True
        )
        expected = [("x3", "yes")] if is_extreme else [("x1", "no"), ("x2", "no")]
        return result.findings[0].rows[0] == 0 and reason in expected

    share = over_seeds(is_right).mean()
    print(is_extreme, share)
    assert share >= 0.9


def test_the_soil_with_the_most_copper_is_among_the_leading_ten(outside_data):
    metals = ["As", "Bi", "Cd", "Cu", "Hg", "Mo", "Pb", "Sb", "Zn"]
    soils = outcrop.read(outside_data / "real/usgs_soils.xls")
    result = outcrop.find_unusual(soils, [f"Top5_{metal} (mg/kg)" for metal in metals])
    headlines = [finding.headline for finding in result.findings[:10]]
    assert any(own.startswith("C-356824: very high Top5_Cu") for own in headlines)
