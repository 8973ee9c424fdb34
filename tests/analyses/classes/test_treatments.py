"""Two plain groups stay two beside each nuisance, and each treatment is shown and can be undone."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import outcrop
from tests.analyses.classes import recipes
from tests.analyses.tables import records, table_of


def run(recipe, **settings):
    return outcrop.find_classes(table_of(recipe(np.random.default_rng(0))[0]), **settings)


@pytest.mark.slow
@pytest.mark.parametrize("recipe", recipes.NUISANCES)
def test_two_groups_beside_a_nuisance(recipe):
    columns, truth = recipe(np.random.default_rng(0))
    result = outcrop.find_classes(table_of(columns))
    assert [finding.confirmed for finding in result.findings] == [True, True]
    assert result.tables["Classes"]["Fitted classes"].to_list() == [1, 1]
    assert adjusted_rand_score(truth, result.labels) > 0.85


@pytest.mark.parametrize(
    ("treatment", "recipe", "words"),
    [
        ("outliers", recipes.wild_value, "Set 1 outlier apart"),
        ("logs", recipes.lognormal_noise, "u and v on a log scale"),
        ("piles", recipes.many_zeros, "u and v with the many cells of 0 counted apart"),
        ("copies", recipes.copied_column, "fahrenheit (a copy of celsius)"),
        ("rare-levels", recipes.many_levels, "town with rare categories pooled"),
        ("few-values", recipes.ratings_and_counts, "smokes as categories"),
    ],
)
def test_a_treatment_is_shown_and_can_be_switched_off(treatment, recipe, words):
    assert words in " ".join(run(recipe, model="independent").notices)
    assert words not in " ".join(run(recipe, model="independent", switch_off=treatment).notices)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("treatment", "recipe"),
    [
        ("outliers", recipes.wild_value),
        ("logs", recipes.lognormal_noise),
        ("piles", recipes.many_zeros),
        ("copies", recipes.copied_column),
        ("rounding", recipes.rounding),
    ],
)
def test_without_its_treatment_a_nuisance_makes_classes(treatment, recipe):
    result = run(recipe, model="independent", overlapping="keep", switch_off=[treatment])
    assert len(result.findings) > 2


def test_steps_and_columns_left_out_are_shown():
    assert run(recipes.rounding).tables["Columns"]["Recording step"].to_list() == [1, 1]
    assert "constant (constant); empty (empty)" in run(recipes.constant_column).notices[0]
    assert "id (an identifier)" in run(recipes.identifier).notices[0]
    chosen = run(recipes.identifier, columns=["x", "y", "name"])
    assert "name (every value is rare)" in chosen.notices[0]


def test_missing_cells_make_classes_only_when_asked_to():
    result = run(recipes.missing_together, informative_missing=list("uvw"), model="independent")
    assert len(result.findings) == 4
    assert any("missing (100% against" in finding.text for finding in result.findings)


@pytest.mark.slow
def test_a_log_scale_can_be_demanded_where_it_exists():
    columns, _ = recipes.two_groups(np.random.default_rng(0))
    table = table_of(columns | {"z": columns["x"] ** 2 / 100 + 50})
    taken = {
        r["Column"]: r["Taken"]
        for r in records(outcrop.find_classes(table, log_columns="z").tables["Columns"])
    }
    assert taken == {"x": "as it is", "y": "as it is", "z": "on a log scale"}
    with pytest.raises(outcrop.OutcropError, match="“x” has values of 0 or less"):
        outcrop.find_classes(table, log_columns=["x"])


def test_an_autoclass_scalar_is_on_the_scale_that_its_file_declares(write):
    values = np.random.default_rng(0).normal(3, 0.1, 80)
    write("".join(f"{np.exp(value) - 5:.3f}\n" for value in values), "cars.db2")
    header = "num_db2_format_defs 1\nnumber_of_attributes 1\n"
    path = write(f"{header}0 real scalar size zero_point -5.0 rel_error 0.01\n", "cars.hd2")
    [real] = outcrop.find_classes(outcrop.read(path)).model.attributes.reals
    assert (real.measurement.scale.origin, real.step, real.is_step_relative) == (-5, 0.02, True)
    [real] = outcrop.find_classes(outcrop.read(path), switch_off=["logs"]).model.attributes.reals
    assert real.measurement.is_plain


def test_columns_that_all_tell_the_same_groups_are_not_mere_copies():
    truth = np.random.default_rng(0).integers(3, size=90)
    columns = {name: np.array(list(name))[truth] for name in ("abc", "pqr", "xyz")}
    assert adjusted_rand_score(truth, outcrop.find_classes(table_of(columns)).labels) == 1


@pytest.mark.slow
def test_a_floor_that_cuts_one_cloud_is_no_gap():
    rng = np.random.default_rng(0)
    signal = rng.normal(size=4_000)
    floored = np.maximum(np.rint(4 * signal + rng.normal(size=4_000)), 0)
    result = outcrop.find_classes(table_of({"signal": signal, "floored": floored}))
    assert not any(finding.confirmed for finding in result.findings)
