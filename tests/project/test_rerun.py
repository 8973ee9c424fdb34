import html
import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import outcrop
from outcrop import OutcropError, Table
from outcrop.cli import main
from outcrop.project import edits
from outcrop.project.annotations import Annotations
from outcrop.project.comparing import agreement
from outcrop.project.project import Project
from outcrop.project.rerun import on_another_file, request_for
from outcrop.project.steps_file import load_steps, save_steps
from outcrop.project.storage.file import save_project
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.specimen import PAIR, opened, run

PENGUINS = resource("samples", "penguins.csv")


@pytest.fixture(scope="module")
def penguins():
    return opened(PENGUINS)


@pytest.fixture
def next_month(write):
    lines = PENGUINS.read_text().splitlines()
    return write("\n".join(lines[::2]), "next.csv")


@pytest.fixture
def project(penguins):
    heavy = penguins.edited([edits.Filter("body_mass_g > 3200")], Progress())
    clusters = run(heavy, "clusters", None, {"n_clusters": 3})
    return Project(heavy.keeping(clusters.result, clusters.new_columns), (clusters,))


@given(st.sets(st.integers(0, 343)), st.sets(st.integers(0, 343), min_size=1))
def test_a_row_is_the_same_row_in_any_part_of_the_table(penguins, first, second):
    one, other = (penguins.rows.narrowed(np.array(sorted(own), int)) for own in (first, second))
    found = one.found_in(other, np.arange(len(first)))
    assert np.array(sorted(second))[found].tolist() == sorted(first & second)


def test_picked_rows_replay_where_a_processor_computes_other_last_digits():
    values = np.log10(np.arange(2.0, 50))
    edit = edits.UsePicked.of("keep", Table.from_columns({"log": values}), np.array([3]))
    assert edit.fits(Table.from_columns({"log": np.nextafter(values, 9)}))
    assert not edit.fits(Table.from_columns({"log": values + 1e-5}))


def test_picked_rows_replay_on_their_own_table_only(penguins, next_month, tmp_path):
    rows = np.array([0, 5, 343])
    save_steps([edits.UsePicked.of("keep", penguins.table, rows)], tmp_path / "steps.json")
    steps = load_steps(tmp_path / "steps.json")
    assert opened(PENGUINS).edited(steps, Progress()).rows.kept.tolist() == rows.tolist()
    with pytest.raises(OutcropError, match="selected by hand in another table"):
        opened(next_month).edited(steps, Progress())


def test_running_again_follows_new_names_and_the_same_rows(penguins):
    entry = run(penguins, "describe", PAIR, {"rows": [10, 11, 300]})
    later = penguins.edited([edits.Rename({PAIR[0]: "bill"})], Progress())
    later = later.edited(
        [edits.UsePicked.of("exclude", later.table, np.array([0, 11]))], Progress()
    )
    request = request_for(entry, Project(later))
    assert not entry.is_up_to_date(later)
    assert (request.columns, request.settings["rows"].tolist()) == (["bill", PAIR[1]], [9, 298])


def test_editing_the_column_that_names_the_groups_outdates_a_result(penguins):
    entry = run(penguins, "describe", PAIR, {"by": "species"})
    assert entry.is_up_to_date(penguins.edited([edits.Remove("year")], Progress()))
    assert not entry.is_up_to_date(
        penguins.edited([edits.Merge("species", {"Gentoo": "Adelie"})], Progress())
    )


def test_another_file_gives_what_doing_it_all_by_hand_would(project, next_month):
    by_hand = run(opened(PENGUINS), "describe", PAIR, {"rows": range(50)})
    fresh, problems, _ = on_another_file(
        project.adding(by_hand), Source.of(next_month), Options(), Progress()
    )
    table = outcrop.read(next_month)
    expected = outcrop.find_clusters(
        table.take(table["body_mass_g"].values > 3200), seed=3, n_clusters=3
    )
    assert fresh.results[0].labels.tolist() == expected.labels.tolist()
    assert fresh.table["Cluster"].to_list() == expected.new_columns[0].to_list()
    assert fresh.results[1] is by_hand.result
    assert "selected by hand" in problems[0]


def test_the_commands_rerun_a_project_and_apply_its_model(qapp, project, next_month, tmp_path):
    saved, out = tmp_path / "old.outcrop", tmp_path / "out"
    save_project(project, saved, Progress())
    assert main(["rerun", str(saved), str(next_month), "--out", str(out)]) == 0
    assert (
        json.loads((out / "1-clusters/result.json").read_text())["provenance"]["source"]
        == "next.csv"
    )
    assert outcrop.open_project(out / "project.outcrop").table.source == "next.csv"
    assert main(["apply", str(saved), str(PENGUINS), str(out / "placed.csv")]) == 0
    assert (
        outcrop.read(out / "placed.csv")["Cluster"].to_list() == project.table["Cluster"].to_list()
    )
    assert main(["apply", str(saved), str(PENGUINS), str(out / "no.csv"), "--result", "2"]) == 1


def test_run_writes_a_project_that_needs_no_source(qapp, next_month, tmp_path):
    assert main(["run", "clusters", str(next_month), "--out", str(tmp_path / "out")]) == 0
    expected = outcrop.find_clusters(outcrop.read(next_month))
    next_month.unlink()
    [result] = outcrop.open_project(tmp_path / "out/project.outcrop").results
    assert [f.text for f in result.findings] == [f.text for f in expected.findings]


def test_agreement_is_on_the_rows_that_both_have(penguins):
    whole = run(penguins, "clusters", PAIR, {"n_clusters": 3})
    part = run(
        penguins, "clusters", PAIR, {"n_clusters": 2}, penguins.rows.narrowed(np.arange(100, 300))
    )
    sentence, figure = agreement(whole, part)
    index = adjusted_rand_score(whole.result.labels[100:300], part.result.labels)
    assert f"Rand index is {index:.2f}" in sentence
    assert figure.cells.sum() == 200


def kept(analysis, columns=None, settings=None):
    document = opened(resource("samples", "penguins.csv"))
    result = run(document, analysis, columns, settings).result
    return document.keeping(result, result.new_columns)


def test_a_results_columns_are_evidence_only_if_they_are_asked_for():
    document = kept("clusters", PAIR)
    unasked = run(document, "clusters").result.provenance
    assert unasked.columns_left_out["Cluster"] == "made by Clusters"
    assert "Cluster" in run(document, "clusters", [*PAIR, "Cluster"]).result.provenance.columns


def test_columns_about_picked_rows_are_not_made_again_in_another_file():
    project = Project(kept("describe", PAIR, {"rows": range(100)}))
    source = Source.of(resource("samples", "penguins.csv"))
    fresh, [problem], _ = on_another_file(project, source, Options(), Progress())
    assert "selected by hand" in problem
    assert "Fits the selection" not in fresh.table


def test_weights_that_were_inferred_are_among_a_results_inputs(write):
    document = opened(write("a,b,n\np,u,30\np,v,5\nq,u,7\nq,v,40\nr,u,9\nr,v,9\n"))
    entry = run(document, "crosstab")
    assert not entry.is_up_to_date(document.edited([edits.Remove("n")], Progress()))


def rerun(project, text, tmp_path):
    """Return the exit status, and what the report, result.json and the project say of steps."""
    saved, new, out = tmp_path / "old.outcrop", tmp_path / "new.csv", tmp_path / "out"
    save_project(project, saved, Progress())
    new.write_text(text)
    status = main(["rerun", str(saved), str(new), "--out", str(out)])
    report = html.unescape((out / "report.html").read_text(encoding="utf-8"))
    result = json.loads((out / "1-clusters/result.json").read_text(encoding="utf-8"))
    return status, report, result, outcrop.open_project(out / "project.outcrop")


def clusters_after(document, *steps):
    document = document.edited(steps, Progress())
    return Project(document, (run(document, "clusters", PAIR),))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "old", "new", "words"),
    [
        (edits.Filter("year > 2007"), "year", "season", "no column named “year”"),
        (edits.Merge("island", {"Dream": "Biscoe"}), "Dream", "dream", "no longer has “Dream”"),
        (edits.Merge("island", {"Dream": "Biscoe"}), "Biscoe", "B.", "now has “B.”"),
        (edits.Filter('species != "Gentoo"'), "Gentoo", "P. papua", "no longer has “Gentoo”"),
        (edits.MarkMissing(["island"], ["Dream"]), "Dream", "DREAM", "no longer has “Dream”"),
    ],
)
def test_a_step_that_fails_on_a_rerun_is_kept_and_told(
    qapp, penguins, tmp_path, step, old, new, words
):
    text = PENGUINS.read_text()
    project = clusters_after(penguins, step)
    status, report, result, fresh = rerun(project, text.replace(old, new), tmp_path)
    [notice] = fresh.document.failure_notices
    assert status == 1
    assert words in notice
    assert "failed" in notice
    assert notice in report
    assert notice in result["notices"]
    assert notice in fresh.table.notices
    assert [own["step"] for own in result["failed_steps"]] == [step.describe()]

    assert rerun(fresh, text.replace(old, new), tmp_path)[0] == 1
    status, _, result, mended = rerun(fresh, text, tmp_path)
    assert (status, result["failed_steps"]) == (0, [])
    assert mended.table["island"].to_list() == project.table["island"].to_list()


def test_a_label_that_a_file_merely_lacks_is_no_failure(qapp, penguins, tmp_path):
    lines = [line for line in PENGUINS.read_text().splitlines() if "Dream" not in line]
    project = clusters_after(penguins, edits.Merge("island", {"Dream": "Biscoe"}))
    status, report, _, _ = rerun(project, "\n".join(lines), tmp_path)
    assert status == 0
    assert "No row has “Dream”" in report


def test_a_respelled_label_is_noticed_in_a_released_project(qapp, tmp_path):
    folder = Path(__file__).parent / "released/704b0c9"
    project = outcrop.open_project(folder / "clinic.outcrop")
    project = Project(project.document, project.entries[:1])
    text = (folder / "clinic.csv").read_text().replace(",F,", ",female,")
    _, _, result, _ = rerun(project, text, tmp_path)
    assert "“sex” no longer has “F”, and now has “female”." in result["failed_steps"][0]["reason"]


def test_names_follow_their_rows_into_another_run(penguins):
    def labelled(labels):
        entry = run(penguins, "clusters", PAIR)
        findings = [SimpleNamespace(rows=np.flatnonzero(labels == k)) for k in np.unique(labels)]
        return replace(entry, result=replace(entry.result, findings=findings))

    old = labelled(np.repeat([0, 1, 2], [100, 100, 144]))
    old = replace(old, annotations=Annotations({0: "moved", 1: "split", 2: "same"}, {0: "#123456"}))
    new = labelled(np.repeat([3, 1, 2, 4, 0], [90, 40, 35, 35, 144]))
    annotations = Project(penguins, (old,)).adding(new, old.result).entries[0].annotations
    assert annotations.names == {0: "same", 1: "split (3)", 2: "split", 3: "moved", 4: "split (2)"}
    assert annotations.colours == {3: "#123456"}
    assert annotations.palette == (2, 3, 1, 0, 4)
