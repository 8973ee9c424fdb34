from pathlib import Path

import numpy as np
import pytest

import outcrop
from outcrop import OutcropError
from outcrop.project import edits
from outcrop.project.cytometry import Treatment, treated, treatment_of
from outcrop.project.project import Project
from outcrop.project.rerun import request_for
from outcrop.project.steps_file import as_data, from_data
from outcrop.runtime.progress import Progress
from tests.project.specimen import opened, run
from tests.readers import specimens
from tests.readers.test_delimited import cells_of
from tests.readers.test_format_cases import CASES

# 10% of the first dye shows in the second channel, and 50% of the second in the first.
SPILLOVER = np.array([[1, 0.1], [0.5, 1]])
DYES = np.array([[1000, 0], [0, 300], [40, 900], [700, 20], [10, 800], [850, 5]])
CD4 = "CD4 (FL1-A)"


def treat(document, use_markers=True, compensate=True, cofactor=150):
    treatment = Treatment(use_markers=use_markers, compensate=compensate, cofactor=cofactor)
    return treated(document, treatment, Progress())


@pytest.fixture
def stored(write):
    events = np.c_[np.arange(7, 13), DYES @ SPILLOVER].tolist()
    data = specimens.fcs(events, SPILLOVER="2,FL1-A,FL2-A,1,0.1,0.5,1", P2S="CD4")
    return opened(write(data, "t.fcs"))


def test_the_dyes_are_recovered(stored):
    assert cells_of(treat(stored).table) == {
        "FSC-A": [7, 8, 9, 10, 11, 12],
        CD4: pytest.approx(np.arcsinh(DYES[:, 0] / 150)),
        "FL2-A": pytest.approx(np.arcsinh(DYES[:, 1] / 150)),
    }


def test_a_log_amplified_channel_is_made_linear_first(write):
    document = opened(write(specimens.fcs([(1, 512)], "I", 16, P2E="4,0", P2R=1024), "t.fcs"))
    table = treat(document, use_markers=False, compensate=False, cofactor=5).table
    assert table["FL1-A"].values == pytest.approx(np.arcsinh(20))


def test_gains_are_divided_out_before_compensating():
    table = treat(opened(CASES / "fcs_gain.fcs"), cofactor=None).table
    first_event = [table["FL1-A"].values[0], table["FL2-A"].values[0]]
    assert first_event == pytest.approx([10.204, 147.959], abs=5e-4)


def test_a_log_amplifier_has_no_gain_and_the_gains_can_be_ignored(write):
    keywords = {"SPILLOVER": "2,FL2-A,FL1-A,1,0.5,0,1", "P2G": 4, "P3G": 9, "P3E": "4,1"}
    stored = opened(write(specimens.fcs([(1, 400, 512)], "I", 16, P3R=1024, **keywords), "t.fcs"))
    document = treat(stored, cofactor=None)
    assert cells_of(document.table) == {"FSC-A": [1], "FL1-A": [400 / 4 - 50], "FL2-A": [100]}
    assert not treatment_of(document).ignore_gains
    ignoring = Treatment(use_markers=False, compensate=True, cofactor=None, ignore_gains=True)
    document = treated(document, ignoring, Progress())
    assert document.table["FL1-A"].to_list() == [400 - 50]
    assert treatment_of(document) == ignoring


def test_a_saved_step_keeps_its_gains_and_may_have_none(stored):
    edit = edits.Compensate(["FL1-A", "FL2-A"], SPILLOVER.tolist(), [8.0, 1.0])
    assert from_data(as_data(edit)) == edit
    without_gains = {"edit": "compensate", "columns": edit.columns, "spillover": edit.spillover}
    assert from_data(without_gains) == treat(stored).steps[0].edit
    with pytest.raises(OutcropError, match="gain above zero for each channel"):
        edits.Compensate(edit.columns, edit.spillover, [8.0]).apply(stored.table)


@pytest.mark.parametrize("use_markers", [True, False])
def test_a_second_treatment_takes_the_place_of_the_first(stored, use_markers):
    first = treat(stored, use_markers)
    assert treat(first, use_markers) is first
    second = treat(first, use_markers, cofactor=5)
    assert second.table.columns[1].values == pytest.approx(np.arcsinh(DYES[:, 0] / 5))
    assert len(second.steps) == len(first.steps)
    assert treatment_of(second) == Treatment(use_markers=use_markers, compensate=True, cofactor=5)
    undone = treat(second, use_markers=False, compensate=False, cofactor=None)
    assert (undone.steps, cells_of(undone.table)) == ((), cells_of(stored.table))


def test_later_steps_are_done_again_and_picked_cells_stay_picked(stored):
    first = treat(stored).edited([edits.Filter("[FSC-A] > 7")], Progress())
    gate = edits.UsePicked.of("keep", first.table, np.array([1, 2, 4]))
    first = first.edited([gate, edits.AddColumn("twice", f"2 * [{CD4}]")], Progress())
    second = treat(first, cofactor=5)
    assert second.table["FSC-A"].to_list() == [9, 10, 12]
    assert second.table["twice"].values == pytest.approx(2 * np.arcsinh(DYES[[2, 3, 5], 0] / 5))
    assert second.failure_notices == []


def test_a_change_that_moves_a_filter_says_so_and_one_of_names_does_not_move_it(stored):
    first = treat(stored).edited([edits.Filter(f"[{CD4}] > 1")], Progress())
    [remark] = treat(first, cofactor=5).remarks_since(first)
    assert "now keep 5 rows, where they kept 3" in remark
    plain = treat(first, use_markers=False)
    assert (plain.table.names[1], plain.table.n_rows, plain.failure_notices) == ("FL1-A", 3, [])


def test_treated_values_are_not_called_the_stored_ones(stored):
    assert "no compensation" in stored.table.notices[0]
    assert treat(stored).table.notices == []


def test_groups_that_were_found_on_the_old_scale_are_not_passed_off_as_current(stored):
    first = treat(stored)
    entry = run(first, "clusters", [CD4, "FL2-A"], {"n_clusters": 2})
    second = treat(first.keeping(entry.result, entry.new_columns), cofactor=5)
    assert "Cluster" not in second.table
    assert "have changed" in second.failure_notices[0]
    assert "Cluster" in treat(second).table
    assert request_for(entry, Project(treat(first, use_markers=False))).columns == [
        "FL1-A",
        "FL2-A",
    ]


def test_a_channel_that_was_renamed_by_hand_is_followed(stored):
    table = treat(stored.edited([edits.Rename({"FL1-A": "helper"})], Progress())).table
    assert table["helper"].values == pytest.approx(np.arcsinh(DYES[:, 0] / 150))


def test_the_treatment_of_a_released_project_can_be_changed():
    path = Path(__file__).parent / "released/704b0c9/cells.outcrop"
    document = outcrop.open_project(path).document
    assert treatment_of(document) == Treatment(use_markers=True, compensate=True, cofactor=5)
    dyes = 5 * np.sinh(document.table[CD4].values)
    assert treat(document).table[CD4].values == pytest.approx(np.arcsinh(dyes / 150))
