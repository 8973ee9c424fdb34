from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import outcrop
from outcrop import OutcropError
from outcrop.project import edits
from outcrop.project.applying import prepared_for
from outcrop.project.cytometry import Treatment, treated, treatment_of
from outcrop.project.project import Project
from outcrop.project.replay import replayed_on
from outcrop.project.rows import RowSet
from outcrop.project.steps_file import as_data, from_data, load_steps
from outcrop.project.subsets import Subset, SubsetTree
from outcrop.project.subsets.gates import GateAxis, RangeGate
from outcrop.readers.options import StudyFile
from outcrop.runtime.progress import Progress
from outcrop.table.scales import ArcsinhScale, LinearScale
from tests.project.specimen import opened, run
from tests.readers import specimens
from tests.readers.test_delimited import cells_of
from tests.readers.test_format_cases import CASES

# 10% of the first dye shows in the second channel, and 50% of the second in the first.
SPILLOVER = np.array([[1, 0.1], [0.5, 1]])
DYES = np.array([[1000, 0], [0, 300], [40, 900], [700, 20], [10, 800], [850, 5]])
RELEASED = Path(__file__).parent / "released/704b0c9"


def treat(document, compensate=True, cofactor=150, **others):
    treatment = Treatment(compensate=compensate, cofactor=cofactor, **others)
    return treated(document, treatment, Progress())


def study_of(*documents):
    """Stack readings that have the same channels, as files named 0, 1 and so on."""
    first = documents[0]
    columns = [
        replace(own, values=np.concatenate([other.table[own.name].values for other in documents]))
        for own in first.table.columns
    ]
    files = [
        StudyFile(str(k), own.table.n_rows, own.reading.panel) for k, own in enumerate(documents)
    ]
    reading = replace(first.reading, table=first.table.with_columns(columns), files=files)
    return replace(first, reading=reading, table=reading.table, rows=RowSet(reading))


@pytest.fixture
def stored(write):
    events = np.c_[np.arange(7, 13), DYES @ SPILLOVER].tolist()
    data = specimens.fcs(events, SPILLOVER="2,FL1-A,FL2-A,1,0.1,0.5,1", P2S="CD4")
    return opened(write(data, "t.fcs"))


@pytest.fixture
def other(write):
    events = np.c_[np.arange(7, 13), DYES @ [[1, 0.3], [0.2, 1]]].tolist()
    return opened(write(specimens.fcs(events, SPILLOVER="2,FL1-A,FL2-A,1,0.3,0.2,1"), "u.fcs"))


def dyes_in(table):
    return np.c_[table["FL1-A"].values, table["FL2-A"].values]


def near(expected):
    return pytest.approx(expected, abs=1e-3)  # the files hold single precision


def test_the_dyes_are_recovered_and_the_scale_is_only_a_property(stored):
    table = treat(stored).table
    assert dyes_in(table) == near(DYES)
    assert [own.meta.scale for own in table.columns] == [LinearScale(), *[ArcsinhScale(150)] * 2]
    assert [own.title for own in table.columns] == ["FSC-A", "CD4", "FL2-A"]


def test_channels_with_one_marker_are_told_apart(write):
    table = opened(write(specimens.fcs([(1, 2, 3)], P2S="CD3", P3S="CD3"), "t.fcs")).table
    assert [own.title for own in table.columns] == ["FSC-A", "CD3 (FL1-A)", "CD3 (FL2-A)"]


def test_a_log_amplified_channel_is_made_linear_first(write):
    document = opened(write(specimens.fcs([(1, 512)], "I", 16, P2E="4,0", P2R=1024), "t.fcs"))
    assert treat(document, compensate=False, cofactor=5).table["FL1-A"].values == pytest.approx(100)


def test_each_file_is_compensated_by_its_own_matrix_even_if_it_comes_later(stored, other, write):
    unmixed = opened(write(specimens.fcs(np.c_[np.arange(7, 13), DYES].tolist()), "v.fcs"))
    first = treat(study_of(stored, other).edited([edits.Filter("[FSC-A] > 8")], Progress()))
    assert dyes_in(first.table) == near(np.tile(DYES[2:], (2, 1)))
    larger = replayed_on(study_of(other, unmixed, stored), first, Progress())
    assert dyes_in(larger.table) == near(np.tile(DYES[2:], (3, 1)))
    assert larger.steps[1].remarks == ["With no spillover matrix, “1” stayed as stored."]


def test_a_typed_matrix_holds_for_its_own_file_or_for_all(stored, other):
    identity = edits.Compensate(["FL1-A", "FL2-A"], [[1.0, 0.0], [0.0, 1.0]])
    study = study_of(stored, other)
    document = treat(treat(study), matrices={"1": identity})
    assert dyes_in(document.table) == near(np.r_[DYES, dyes_in(other.table)])
    assert treatment_of(document).matrices == {"1": identity}
    assert [from_data(as_data(edit)) for edit in document.edits] == document.edits
    assert dyes_in(treat(document, matrices={"": identity}).table) == near(dyes_in(study.table))
    with pytest.raises(OutcropError, match=r" 1: The spillover matrix cannot be inverted"):
        treat(study, matrices={"1": replace(identity, spillover=[[1, 1], [1, 1]])})


def test_rows_that_come_with_no_matrix_get_that_of_the_result(stored):
    entry = run(treat(stored), "clusters", ["FL1-A", "FL2-A"], {"n_clusters": 2})
    assert dyes_in(prepared_for(entry, stored.table, Progress())) == near(DYES)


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
    ignoring = Treatment(compensate=True, cofactor=None, ignore_gains=True)
    document = treated(document, ignoring, Progress())
    assert document.table["FL1-A"].to_list() == [400 - 50]
    assert treatment_of(document) == ignoring


def test_a_saved_step_keeps_its_gains_and_may_have_none(stored):
    edit = edits.Compensate(["FL1-A", "FL2-A"], SPILLOVER.tolist(), [8.0, 1.0])
    assert from_data(as_data(edit)) == edit
    without_gains = {"edit": "compensate", "columns": edit.columns, "spillover": edit.spillover}
    assert from_data(without_gains) == replace(edit, gains=[])
    with pytest.raises(OutcropError, match="gain above zero for each channel"):
        edits.Compensate(edit.columns, edit.spillover, [8.0]).apply(stored.table)


def test_a_second_treatment_takes_the_place_of_the_first(stored):
    first = treat(stored)
    assert treat(first) is first
    second = treat(first, cofactor=5)
    assert second.table["FL1-A"].meta.scale == ArcsinhScale(5)
    assert len(second.steps) == len(first.steps)
    assert treatment_of(second) == Treatment(compensate=True, cofactor=5)
    undone = treat(second, compensate=False, cofactor=None)
    assert (undone.steps, cells_of(undone.table)) == ((), cells_of(stored.table))


def test_a_new_cofactor_moves_no_gate_or_filter_and_spares_a_channel_with_its_own(stored):
    later = [edits.Filter("[FL1-A] > 20"), edits.SetScale(["FL2-A"], "arcsinh", 9)]
    gate = Subset("Bright", None, RangeGate(GateAxis("FL1-A", ArcsinhScale(150)), (500, 900)))
    project = Project(treat(stored).edited(later, Progress()), subsets=SubsetTree((gate,)))
    project = project.with_document(treat(project.document, cofactor=5))
    assert project.table["FSC-A"].to_list() == [7, 9, 10, 12]
    assert project.membership_of(gate.key).rows.tolist() == [2, 3]
    assert [own.meta.scale.cofactor for own in project.table.columns[1:]] == [5, 9]


def test_later_steps_are_done_again_and_picked_cells_stay_picked(stored):
    first = treat(stored, compensate=False).edited([edits.Filter("[FSC-A] > 7")], Progress())
    gate = edits.UsePicked.of("keep", first.table, np.array([1, 2, 4]))
    second = treat(first.edited([gate, edits.AddColumn("twice", "2 * [FL1-A]")], Progress()))
    assert second.table["FSC-A"].to_list() == [9, 10, 12]
    assert second.table["twice"].values == near(2 * DYES[[2, 3, 5], 0])
    assert second.failure_notices == []


def test_a_change_that_moves_a_filter_says_so(stored):
    first = treat(stored).edited([edits.Filter("[FL1-A] > 200")], Progress())
    [remark] = treat(first, compensate=False).remarks_since(first)
    assert "now keep 5 rows, where they kept 3" in remark


def test_treated_values_are_not_called_the_stored_ones(stored):
    assert "no compensation" in stored.table.notices[0]
    assert treat(stored).table.notices == []


def test_groups_that_were_found_in_other_values_are_not_passed_off_as_current(stored):
    first = treat(stored)
    entry = run(first, "clusters", ["FL1-A", "FL2-A"], {"n_clusters": 2})
    second = treat(first.keeping(entry.result, entry.new_columns), compensate=False)
    assert "Cluster" not in second.table
    assert "have changed" in second.failure_notices[0]
    assert "Cluster" in treat(second).table
    assert not entry.is_up_to_date(treat(first, cofactor=5))


def test_a_channel_that_was_renamed_by_hand_is_followed_and_a_removed_one_is_missed(stored):
    table = treat(stored.edited([edits.Rename({"FL1-A": "helper"})], Progress())).table
    assert table["helper"].values == near(DYES[:, 0])
    with pytest.raises(OutcropError, match="also needs “FL2-A”"):
        treat(stored.edited([edits.Remove("FL2-A")], Progress()))


def test_a_released_treatment_goes_on_transforming_the_cells_and_can_be_changed():
    document = outcrop.open_project(RELEASED / "cells.outcrop").document
    assert treatment_of(document) == Treatment(compensate=True, cofactor=5)
    measures = document.table["CD4 (FL1-A)"].values
    steps = load_steps(RELEASED / "cells.steps.json")
    replayed = opened(RELEASED / "cells.fcs").edited(steps, Progress())
    assert replayed.table["CD4 (FL1-A)"].values == pytest.approx(measures)
    expected = np.arcsinh(5 * np.sinh(measures) / 150)
    assert treat(document).table["CD4 (FL1-A)"].values == pytest.approx(expected)
