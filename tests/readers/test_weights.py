"""A file's sampling weight is offered, and never applied unasked."""

import struct

import pytest

import outcrop
from outcrop.readers.weights import notes_on_likely_weights, weight_offered_by
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.writers.saving import save_table

WEIGHTS = [0.5, 1.5, 2.25]


def offered_among(columns, **meta):
    table = Table(own.with_meta(**meta) for own in Table.from_columns(columns).columns)
    return list(map(weight_offered_by, notes_on_likely_weights(table)))


@pytest.mark.parametrize("name", ["dweight", "WTMEC2YR", "Design weight", "sampling_wt", "PERWT"])
def test_a_sampling_weight_is_known_by_its_name(name):
    assert offered_among({name: WEIGHTS}) == [name]


@pytest.mark.parametrize("name", ["weight", "wt", "Body weight", "Sample weight", "final_weight"])
def test_a_mass_is_not_offered(name):
    assert offered_among({name: WEIGHTS}) == []


def test_labels_units_and_values_count_too():
    assert offered_among({"v9": WEIGHTS}, label="Post-stratification weight") == ["v9"]
    assert offered_among({"Design weight": WEIGHTS}, unit="kg") == []
    assert offered_among({"dweight": [-1, 0.5, 2], "pweight": [3, 3, 3]}) == []
    assert offered_among({"dweight": WEIGHTS, "pspwght": WEIGHTS}) == ["pspwght"]


def test_case_weights_become_the_weight_of_an_spss_file_and_are_offered_again(tmp_path):
    remarks = [f"a remark of 20 b. #{number}" for number in range(3)]
    table = Table.from_columns({"remark": remarks, "x": [1, 2, 4], "my w": WEIGHTS})
    save_table(table.with_design(case_weights="my w"), path := tmp_path / "w.sav", Progress())
    n_records = 3 if table["remark"].kind == "text" else 1
    assert struct.unpack_from("<i", path.read_bytes(), 76) == (n_records + 2,)
    again = outcrop.read(path)
    assert again.design.case_weights is None
    assert again.notices[0].startswith("The file weights its rows by “my w”.")
