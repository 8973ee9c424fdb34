"""Many seeds each. docs/methods/classes.md quotes what these print."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score
from sklearn.metrics.cluster import contingency_matrix

import outcrop
from outcrop.runtime.bundled import resource
from tests.analyses.classes import recipes
from tests.analyses.classes.fitting import best_fit, fitted
from tests.analyses.tables import NOISE, over_seeds, table_of

pytestmark = pytest.mark.slow

SEVEN = ["iris", "wine", "thyroid", "banknote", "diabetes", "crabs", "cancer"]


@pytest.mark.parametrize("kind", NOISE)
def test_noise_is_seldom_confirmed(kind):
    """Three classes are demanded in every other run, or there would often be nothing to test."""

    def is_confirmed(rng, seed):
        table = table_of(NOISE[kind](rng, 500))
        result = outcrop.find_classes(table, seed=seed, n_classes=3 if seed % 2 else None)
        return any(finding.confirmed for finding in result.findings)

    rate = over_seeds(is_confirmed, 200).mean()
    print(f"\nFalse alarms, {kind}: {rate:.1%}")
    assert rate <= 0.05


@pytest.mark.parametrize(("apart", "least"), [(3, 0.6), (4, 0.97)])
def test_power(apart, least):
    def is_confirmed(rng, seed):
        rows = rng.normal(size=(2000, 4))
        rows[:, 0] += apart * rng.integers(2, size=2000)
        findings = outcrop.find_classes(table_of(rows), seed=seed).findings
        return [finding.confirmed for finding in findings] == [True, True]

    rate = over_seeds(is_confirmed, 200).mean()
    print(f"\nTwo Gaussians {apart} apart: confirmed in {rate:.1%}")
    assert rate >= least


def test_the_segments_of_a_centred_survey_are_recovered():
    """A mean best Jaccard index of 0.75 is Hennig's (2007) mark of a cluster that is recovered.

    Two segments taken for one would have 0.5 each. The erratic respondents are not counted, since
    they may fairly form a class of their own.
    """

    def recovery(rng, seed):
        answers, segments, is_erratic = recipes.centred_survey(rng)
        labels = outcrop.find_classes(table_of(answers), seed=seed).labels
        shared = contingency_matrix(segments[~is_erratic], labels[~is_erratic])
        either = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
        return (shared / either).max(axis=1)

    jaccards = over_seeds(recovery, 200)
    rate = (jaccards.min(axis=1) >= 0.75).mean()
    print(f"\nCentred survey: mean Jaccard {jaccards.mean():.2f}, all recovered in {rate:.1%}")
    assert jaccards.mean() >= 0.75


def test_the_triangle_and_one_gaussian():
    def counts(rng, seed):
        tables = table_of(recipes.triangle(rng)[0]), table_of(rng.normal(size=(600, 2)))
        return [len(fitted(table, seed=seed).findings) for table in tables]

    three, one = (over_seeds(counts, 10) == [3, 1]).sum(axis=0)
    print(f"\nOf 10: three classes in the triangle {three}, one in one Gaussian {one}")
    assert three >= 8
    assert one == 10


def test_the_tree_recipe_comes_back():
    def is_exact(rng, seed):
        result = fitted(table_of(recipes.tree(rng)[0]), model="tree", seed=seed)
        return recipes.is_the_tree(best_fit(result).structure)

    n_exact = over_seeds(is_exact, 5).sum()
    print(f"\nThe exact tree: {n_exact} of 5")
    assert n_exact >= 4


def test_the_triangle_and_the_tree_with_defaults():
    """The triangle's classes may be shown joined, so the fitted ones are counted."""

    def outcome(rng, seed):
        triangle, one, tree = (
            best_fit(outcrop.find_classes(table_of(rows), seed=seed))
            for rows in (recipes.triangle(rng)[0], rng.normal(size=(600, 2)), recipes.tree(rng)[0])
        )
        return triangle.n_classes == 3, one.n_classes == 1, recipes.is_the_tree(tree.structure)

    three, one, exact = over_seeds(outcome, 10).sum(axis=0)
    print(f"\nOf 10, with defaults: triangle {three}, one Gaussian {one}, exact tree {exact}")
    assert three >= 8
    assert one == 10
    assert exact >= 8


@pytest.mark.parametrize("recipe", recipes.NUISANCES)
def test_two_groups_beside_a_nuisance(recipe):
    def outcome(rng, seed):
        columns, truth = recipe(rng)
        result = outcrop.find_classes(table_of(columns), seed=seed)
        return len(result.findings) == 2, adjusted_rand_score(truth, result.labels)

    two, index = over_seeds(outcome, 40).mean(axis=0)
    print(f"\n{recipe.__name__}: two classes in {two:.1%}, mean index {index:.2f}")
    assert two >= 0.95
    assert index >= 0.85


def test_the_seven_data_sets(labelled):
    means = {}
    for model in ("full", "auto"):
        indices = [
            np.mean(
                [
                    adjusted_rand_score(
                        truth, outcrop.find_classes(table, seed=s, model=model).labels
                    )
                    for s in range(10)
                ]
            )
            for table, truth in map(labelled, SEVEN)
        ]
        means[model] = np.mean(indices)
        print(
            f"\n{model}: {dict(zip(SEVEN, np.round(indices, 2).tolist(), strict=True))}",
            means[model],
        )
    assert means["full"] >= 0.75


def test_joined_classes_make_the_better_labels():
    gains = []
    for recipe in recipes.SHAPES:
        for n in (500, 3000):

            def indices(rng, seed, recipe=recipe, n=n):
                rows, truth = recipe(rng, n)
                result = outcrop.find_classes(table_of(rows), seed=seed)
                both = result.new_columns[1].values, result.labels
                return [adjusted_rand_score(truth, labels) for labels in both]

            kept, joined = over_seeds(indices, 5).mean(axis=0)
            print(f"\n{recipe.__name__}, {n} rows: fitted {kept:.2f}, joined {joined:.2f}", end="")
            gains.append(joined - kept)
    assert np.mean(gains) > 0


def test_penguins_on_any_seed():
    table = outcrop.read(resource("samples", "penguins.csv"))

    def is_good(_, seed):
        findings = outcrop.find_classes(table, seed=seed, compare_with="species").findings
        counts = [np.bincount(table["species"].values[finding.rows]) for finding in findings]
        return len(findings) <= 7 and all(c.max() >= 0.95 * c.sum() for c in counts)

    rate = over_seeds(is_good, 40).mean()
    print(f"\nPenguins: at most 7 classes, each 95% pure, in {rate:.1%}")
    assert rate == 1


@pytest.mark.parametrize("name", ["income_survey", "flow_gated"])
def test_large_real_tables_give_a_readable_number_of_classes(outside_data, name):
    table = outcrop.read(outside_data / "real" / f"{name}.csv")
    columns = [column for column in table.names if column != "population"]
    counts = [len(outcrop.find_classes(table, columns, seed).findings) for seed in range(5)]
    print(f"\n{name}: {counts} classes")
    assert all(3 <= count <= 20 for count in counts)
