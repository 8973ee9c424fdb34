"""Subjects, time and place are found where the rows depend on them, and nowhere else."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import Table
from outcrop.runtime.bundled import resource
from outcrop.sampling.detection import sampling_of
from outcrop.sampling.wording import what_a_row_is
from tests.trust.layouts import LAYOUTS, MEASURES, study

VISITS = {"subject": ("patient",), "time": ("visit",)}
PARTS = {
    "60 subjects": VISITS,
    "200 subjects": VISITS,
    "uneven visits": VISITS,
    "6 samples": {"subject": ("sample",)},
    "series": {"time": ("date",)},
    "random walks": {"time": ("date",)},
    "field": {"place": ("lon", "lat")},
}


def parts_of(table):
    return sampling_of(table).design.parts


def with_fresh_measures(table, seed):
    rng = np.random.default_rng(seed)
    noise = Table.from_columns({name: rng.normal(size=table.n_rows) for name in MEASURES})
    kept = [column for column in table.columns if column.name not in ("arm", "kind")]
    return Table(kept).replacing(*noise.columns)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_recognised_in_any_order_of_rows(layout):
    table = study(layout, 0)
    shuffled = table.take(np.random.default_rng(1).permutation(table.n_rows))
    assert parts_of(table) == parts_of(shuffled) == PARTS[layout]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_candidate_on_which_nothing_depends_is_passed_over(layout):
    assert sampling_of(with_fresh_measures(study(layout, 0), 0)).is_independent


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_detection_over_many_seeds(layout):
    tables = [study(layout, seed) for seed in range(200)]
    assert all(parts_of(table) == PARTS[layout] for table in tables)
    flagged = [parts_of(with_fresh_measures(table, 1000 + k)) for k, table in enumerate(tables)]
    assert sum(map(bool, flagged)) <= 4


def test_a_file_that_is_sorted_by_group_is_independent():
    assert sampling_of(outcrop.read(resource("samples", "penguins.csv"))).is_simple


@pytest.mark.parametrize(
    ("name", "words"),
    [("PatientID", "60 patients"), ("id", "60 subjects"), ("mouse_no", "60 mice")],
)
def test_subjects_are_counted_by_their_own_noun(name, words):
    table = study("60 subjects", 0).renamed({"patient": name})
    assert what_a_row_is(sampling_of(table)) == f"600 rows of {words}"


def test_a_label_is_no_subject_however_it_is_named():
    table = study("6 samples", 0).renamed({"sample": "cluster_id"})
    assert sampling_of(table).is_independent


def test_the_series_of_a_panel_are_found_under_any_name():
    table = study("series", 0)
    columns = {name: table[name].values for name in MEASURES}
    panel = {"town": np.repeat(list("PQR"), 200), "day": np.tile(np.arange(200), 3)} | columns
    assert parts_of(Table.from_columns(panel)) == {"subject": ("town",), "time": ("day",)}


def test_a_measured_duration_is_no_clock():
    rng = np.random.default_rng(0)
    trait = rng.normal(size=600)
    columns = {name: trait + rng.normal(size=600) / 2 for name in ("time", "a", "b")}
    assert sampling_of(Table.from_columns(columns)).is_independent


def test_weights_leave_the_rest_to_be_detected():
    table = study("60 subjects", 0)
    table = table.extended(Table.from_columns({"w": 1 + np.arange(600) % 3}).columns)
    assert parts_of(table.with_design(case_weights="w")) == VISITS | {"case_weights": ("w",)}
    declared = table.with_design(case_weights="w", independent=True)
    assert parts_of(declared) == {"case_weights": ("w",)}


def test_crossed_identifiers_are_an_obstacle_and_nested_ones_are_not():
    rng = np.random.default_rng(0)
    rater, item = np.divmod(np.arange(600), 25)

    def table_of(other):
        score = rng.normal(size=24)[rater] + rng.normal(size=600)[other] + rng.normal(size=600)
        return Table.from_columns({"rater_id": rater, "item_id": other, "score": score})

    assert "both rater_id and item_id" in sampling_of(table_of(item)).obstacle
    nested = sampling_of(table_of(np.arange(600) // 5))
    assert (nested.design.subject, nested.obstacle) == ("rater_id", "")


def test_copies_of_records_are_subjects_and_coincidences_are_not():
    rng = np.random.default_rng(0)
    x, y = rng.random((2, 200)).repeat(3, axis=1)
    assert sampling_of(Table.from_columns({"a": x, "b": y})).n_subjects == 200
    for digits in (0, 1):
        rounded = dict(zip("ab", rng.normal(size=(2, 600)).round(digits), strict=True))
        assert sampling_of(Table.from_columns(rounded)).is_independent


def test_one_row_of_each_subject_is_independent():
    table = study("60 subjects", 0)
    assert sampling_of(table).take(table["visit"].values == 1).is_simple


CELLS = st.sampled_from([None, 0.0, 1.0, 2.0, 3.0, 7.0, -1e308, 1e308, float("inf"), 0.5])


@given(st.lists(st.tuples(*[CELLS] * 6), min_size=2, max_size=60))
def test_any_cells_give_a_sampling(rows):
    names = ["id", "day", "lon", "lat", "a", "b"]
    table = Table.from_columns(dict(zip(names, zip(*rows, strict=True), strict=True)))
    assert sampling_of(table).n_rows == len(rows)
