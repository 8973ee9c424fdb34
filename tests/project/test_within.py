"""Results, plots and columns within subsets, here and in other files."""

import copy
import json
import math
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outcrop import OutcropError, Table
from outcrop.catalogue import ANALYSES
from outcrop.figures.projections import Equirectangular, PolarStereographic
from outcrop.project import edits
from outcrop.project.applying import placed, prepared_for
from outcrop.project.entry import Request
from outcrop.project.gate_plots import existing_plot_of
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.replay import revised
from outcrop.project.rerun import on_another_file, request_for
from outcrop.project.steps_file import as_data, from_data, load_steps, save_steps
from outcrop.project.subsets import (
    FindingRows,
    GateAxis,
    PickedRows,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
    RuleRows,
    Subset,
    SubsetTree,
)
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.report.blocks import FigureBlock, TextBlock
from outcrop.report.contents import blocks_of
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.project.specimen import PAIR, opened, run
from tests.project.test_storage import saved_and_opened
from tests.project.test_subsets import edited, with_subsets

PENGUINS = resource("samples", "penguins.csv")
FRAME = pl.read_csv(PENGUINS, null_values="NA")
BILL, FLIPPER = PAIR
MASS = "body_mass_g"
IS_HEAVY = pl.col(MASS) >= 4000
IS_HEAVY_MALE = IS_HEAVY & (pl.col("sex") == "male")
AXES = GateAxis(BILL, LogScale()), GateAxis(FLIPPER, ArcsinhScale(150))


def rows_where(condition, frame=FRAME):
    return frame.with_row_index().filter(condition)["index"].to_list()


def heavier_than(mass):
    return RangeGate(GateAxis(MASS), (mass, math.inf))


def moved(project, mass):
    return replace(project, subsets=project.subsets.redefining("heavy", heavier_than(mass)))


def with_clusters(project, within="male"):
    request = Request(ANALYSES["clusters"], PAIR, {"n_clusters": 2})
    return project.adding(project.restricting(request, within).run(project.document, Progress()))


def marked(project, *keys):
    return edited(project, edits.MarkSubsets.of("mark", project.subsets, [*keys], project.table))


def swapped(project, path):
    later, problems, _ = on_another_file(project, Source.of(path), Options(), Progress())
    return later, problems


def filled_rows(column):
    return np.flatnonzero(~column.missing()).tolist()


def yes_rows(table):
    return [row for row, cell in enumerate(table["mark"].to_list()) if cell == "yes"]


@pytest.fixture
def project():
    heavy = Subset("Heavy", None, heavier_than(4000), key="heavy")
    male = Subset("Male", "heavy", RuleRows('sex = "male"'), key="male")
    return with_subsets(Project(opened(PENGUINS)), heavy, male)


@pytest.fixture
def other(write):
    """Every second penguin, backwards: the file and its cells."""
    frame = FRAME.reverse().gather_every(2)
    return write(frame.write_csv(), "other.csv"), frame


def test_an_analysis_within_a_subset_is_that_of_a_file_of_its_rows(project, write):
    [entry] = with_clusters(project).entries
    alone = opened(write(FRAME.filter(IS_HEAVY_MALE).write_csv()))
    expected = ANALYSES["clusters"].run(alone.table, PAIR, {"n_clusters": 2})
    assert entry.rows.kept.tolist() == rows_where(IS_HEAVY_MALE)
    assert entry.result.labels.tolist() == expected.labels.tolist()
    assert entry.name.startswith("Clusters within Male (")


def test_a_plot_keeps_its_row_set_until_its_rows_change(project):
    plot = RawPlot("scatter", PAIR)
    project = project.plotting(plot, "heavy")
    rows = project.rows_of(plot)
    assert project.table_of(plot)[MASS].to_list() == FRAME.filter(IS_HEAVY)[MASS].to_list()
    unchanged = [
        with_subsets(project, Subset("New", "heavy", heavier_than(5000))),
        replace(project, subsets=project.subsets.redefining("male", heavier_than(4500))),
        replace(project, subsets=project.subsets.renaming("heavy", "Big")),
        edited(project, edits.Rename({MASS: "mass"})),
        moved(project, 3999),  # no penguin lies between
    ]
    assert all(later.rows_of(plot) is rows for later in unchanged)
    later = moved(project, 5000)
    assert not later.is_known_to_have(plot, rows)
    assert later.rows_of(plot).kept.tolist() == rows_where(pl.col(MASS) >= 5000)


def test_only_the_definition_that_changed_is_evaluated_again(project, monkeypatch):
    evaluated = []
    for kind in (RuleRows, RangeGate):

        def mask(self, table, rows, original=kind.mask):
            evaluated.append(self.kind)
            return original(self, table, rows)

        monkeypatch.setattr(kind, "mask", mask)
    project.membership_of("male")
    assert evaluated == ["range", "rule"]
    edited(project, edits.Remove("year"), edits.Rename({BILL: "bill"})).membership_of("male")
    assert evaluated == ["range", "rule"]
    moved(project, 5000).membership_of("male")
    assert evaluated == ["range", "rule", "range"]


def test_a_project_can_still_be_copied(project):
    project.membership_of("male")
    assert copy.deepcopy(project).membership_of("male").rows.tolist() == rows_where(IS_HEAVY_MALE)


CHANGES = [
    lambda own: moved(own, 3500),
    lambda own: moved(own, 4700),
    lambda own: edited(own, edits.Filter("row() > 5")),
    lambda own: edited(own, edits.MarkMissing([MASS], ["4750", "5000"])),
    lambda own: edited(own, edits.Merge("sex", {"female": "male"})),
    lambda own: edited(own, edits.Rename({"sex": "kind"})),
    lambda own: edited(own, edits.Remove(MASS)),
]


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 9), st.sampled_from(CHANGES)), max_size=8))
def test_cached_rows_are_right_after_any_changes_and_undoing(project, changes):
    history = [project]
    for n_undone, change in changes:
        try:
            later = change(history[-1 - n_undone % len(history)])
        except OutcropError:
            continue  # its column has gone
        history.append(later)
        cached = later.membership_of("male")
        fresh = later.subsets.membership("male", later.table, later.document.rows)
        assert cached.problem == fresh.problem
        assert np.array_equal(cached.rows, fresh.rows)


def test_a_result_is_out_of_date_while_its_subset_has_other_rows(project):
    project = with_clusters(project)
    [entry] = project.entries
    assert project.is_up_to_date(entry)
    assert moved(project, 3999).is_up_to_date(entry)
    assert not edited(project, edits.Remove("sex")).is_up_to_date(entry)
    later = moved(project, 5000)
    assert not later.is_up_to_date(entry)
    again = request_for(entry, later).run(later.document, Progress())
    assert again.rows.kept.tolist() == rows_where(IS_HEAVY_MALE & (pl.col(MASS) >= 5000))
    assert later.is_up_to_date(again)


def test_a_result_outlasts_its_subset_and_a_plot_does_not(project, other):
    project = with_clusters(project).plotting(RawPlot("scatter", PAIR), "male")
    later = edited(project.without_subset("heavy"), edits.Rename({MASS: "mass"}))
    assert (len(later.subsets), later.plots) == (0, ())
    assert later.within_of(later.results[0]) is None
    path, frame = other
    again, problems = swapped(later, path)
    assert problems == []
    assert again.entries[0].rows.kept.tolist() == rows_where(IS_HEAVY_MALE, frame)


def test_rows_to_describe_are_counted_within_the_subset(project):
    gentoos = rows_where(pl.col("species") == "Gentoo")
    request = Request(ANALYSES["describe"], PAIR, {"rows": gentoos})
    entry = project.restricting(request, "heavy").run(project.document, Progress())
    later = moved(project.adding(entry), 4300)
    again = request_for(entry, later).run(later.document, Progress())
    for own, least in [(entry, 4000), (again, 4300)]:
        expected = rows_where(pl.col("species") == "Gentoo", FRAME.filter(pl.col(MASS) >= least))
        assert list(own.result.provenance.parameters["rows"]) == expected
    with pytest.raises(OutcropError, match="None of the selected rows is within “Heavy”"):
        project.restricting(request.changing({"rows": [0, 1]}), "heavy")


def test_a_subset_with_no_rows_or_no_column_is_refused(project):
    with pytest.raises(OutcropError, match="“Male” has no rows"):
        with_clusters(moved(project, 9000))
    with pytest.raises(OutcropError, match=r"“Heavy” does not fit.*no column named “body_mass_g”"):
        with_clusters(edited(project, edits.Remove(MASS)))


def test_kept_columns_are_missing_outside_the_subset_in_any_file(project, other, tmp_path):
    project = with_clusters(project)
    [entry] = project.entries
    project = project.with_document(project.document_keeping(entry, entry.new_columns))
    assert filled_rows(project.table["Cluster"]) == rows_where(IS_HEAVY_MALE)
    project = saved_and_opened(project, tmp_path / "a.outcrop")

    path, frame = other
    later, problems = swapped(project, path)
    save_steps(project.document.edits, tmp_path / "steps.json")
    replayed = opened(path).edited(load_steps(tmp_path / "steps.json"), Progress())
    prepared = prepared_for(run(project.document, "peaks", PAIR), opened(path).table, Progress())
    assert problems == []
    for table in (later.table, replayed.table, prepared):
        assert filled_rows(table["Cluster"]) == rows_where(IS_HEAVY_MALE, frame)
    assert later.is_up_to_date(later.entries[0])
    assert later.entries[0].rows.kept.tolist() == rows_where(IS_HEAVY_MALE, frame)


def test_apply_places_only_the_rows_of_the_subset(project, other):
    [entry] = with_clusters(project).entries
    path, frame = other
    table = placed(entry, prepared_for(entry, opened(path).table, Progress()))
    assert table[MASS].to_list() == frame.filter(IS_HEAVY_MALE)[MASS].to_list()
    assert f"within “Male”, which has {table.n_rows} of 172 rows here" in table.notices[0]


@pytest.mark.parametrize(
    "definition",
    [
        RuleRows(f"{FLIPPER} > 4.5 * {BILL}"),
        RangeGate(AXES[0], (-math.inf, 45.5)),
        RectangleGate(*AXES, (40, 50), (190, math.inf)),
        QuadrantGate(*AXES, (45, 205), is_right=True, is_upper=False),
        PolygonGate(*AXES, ((35, 180), (55, 185), (45, 230))),
    ],
    ids=lambda own: own.kind,
)
def test_a_marked_subset_is_replayed_by_its_definition(project, other, tmp_path, definition):
    project = marked(with_subsets(project, Subset("It", "heavy", definition, key="it")), "it")
    here = yes_rows(project.table)
    assert 0 < len(here) < len(rows_where(IS_HEAVY))
    expected = sorted((343 - row) // 2 for row in here if row % 2)

    path, _ = other
    project = saved_and_opened(project.without_subset("heavy"), tmp_path / "a.outcrop")
    save_steps(project.document.edits, tmp_path / "steps.json")
    steps = load_steps(tmp_path / "steps.json")
    assert steps == project.document.edits
    entry = run(project.document, "peaks", PAIR)
    assert yes_rows(swapped(project, path)[0].table) == expected
    assert yes_rows(opened(path).edited(steps, Progress()).table) == expected
    assert yes_rows(prepared_for(entry, opened(path).table, Progress())) == expected


def test_apply_keeps_the_mean_of_the_first_file_and_swap_does_not(project, write):
    rule = Subset("Above", None, RuleRows(f"{MASS} > mean({MASS})"), key="above")
    project = marked(with_subsets(project, rule), "above")
    frame = FRAME.filter(IS_HEAVY)
    path = write(frame.write_csv())
    applied = prepared_for(run(project.document, "peaks", PAIR), opened(path).table, Progress())
    assert yes_rows(applied) == rows_where(pl.col(MASS) > FRAME[MASS].mean(), frame)
    afresh = swapped(project, path)[0].table
    assert yes_rows(afresh) == rows_where(pl.col(MASS) > frame[MASS].mean(), frame)


def test_overlapping_subsets_share_a_column_and_say_so(project):
    long = Subset("Long", None, RuleRows(f"{FLIPPER} >= 195"), key="long")
    later = marked(with_subsets(project, long), "heavy", "long")
    is_long = pl.col(FLIPPER) >= 195
    names = pl.when(IS_HEAVY).then(pl.lit("Heavy")).when(is_long).then(pl.lit("Long"))
    assert later.table["mark"].to_list() == FRAME.select(names).to_series().to_list()
    n_shared = len(rows_where(IS_HEAVY & is_long))
    assert f"share {n_shared} rows" in later.document.steps[0].remarks[1]


def test_marked_picks_follow_a_revision_and_say_why_they_fit_no_other_file(project, other):
    project = edited(project, edits.Filter("row() > 2"))
    picked = PickedRows(project.document.rows.narrowed(np.array([0, 5])))
    project = marked(with_subsets(project, Subset("Odd", None, picked, key="odd")), "odd")
    document = project.document
    assert yes_rows(revised(document, {document.steps[0]: []}, Progress()).table) == [2, 7]
    path, _ = other
    assert all("selected by hand" in problem for problem in swapped(project, path)[1])
    assert len(swapped(project, path)[1]) == 2
    with pytest.raises(OutcropError, match="holds only rules and gates"):
        from_data(as_data(document.edits[1]))
    prepared = prepared_for(run(document, "peaks", PAIR), opened(path).table, Progress())
    assert any("was skipped" in notice for notice in prepared.notices)


def test_a_marked_finding_is_placed_by_its_model_in_another_file(project, other):
    entry = run(project.document, "clusters", PAIR, {"n_clusters": 3})
    finding = Subset("One", None, FindingRows.of(entry, 0, project.document), key="one")
    later, problems = swapped(marked(with_subsets(project, finding), "one"), other[0])
    rows = entry.result.findings[0].rows.tolist()
    assert problems == []
    assert yes_rows(later.table) == sorted((343 - row) // 2 for row in rows if row % 2)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"kind": "range"', '"kind": "circle"'),
        ('"from": 4000.0', '"from": "much"'),
        ('"parent": "heavy"', '"parent": "nobody"'),
        ('"name": "Male"', '"name": 3'),
        ('"x": {', '"x": 3, "y": {'),
        ('"subsets": [', '"subsets": [4, '),
    ],
)
def test_a_damaged_subset_in_a_file_of_steps_is_refused(project, old, new):
    text = json.dumps(as_data(marked(project, "male").document.edits[0]))
    assert old in text
    with pytest.raises(OutcropError, match="step is damaged"):
        from_data(json.loads(text.replace(old, new)))


def map_axes(projection):
    is_polar = isinstance(projection, PolarStereographic)
    return (
        GateAxis("lon", projection=projection, partner="lat" if is_polar else ""),
        GateAxis("lat", projection=projection, is_latitude=True, partner="lon" if is_polar else ""),
    )


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        (RectangleGate(*map_axes(Equirectangular(0)), (170, 190), (60, 90)), "yes yes no"),
        # Ten degrees from the pole are about 1,100 km.
        (
            RectangleGate(*map_axes(PolarStereographic(1, 0)), (-500, 500), (-500, 500)),
            "no yes yes",
        ),
    ],
    ids=["date line", "pole"],
)
def test_a_gate_on_a_map_keeps_its_projection_in_a_file_of_steps(gate, expected):
    places = Table.from_columns({"lon": [175.5, -175.5, 20.5], "lat": [80.0, 88.0, 88.0]})
    step = edits.MarkSubsets("In", SubsetTree((Subset("It", None, gate, key="it"),)), ["it"])
    replayed = from_data(json.loads(json.dumps(as_data(step))))
    assert replayed.apply(places).table["In"].to_list() == expected.split()
    assert replayed == step


def test_a_gate_is_found_in_a_plot_that_takes_its_scale_from_the_column(project):
    plot = RawPlot("histogram", [FLIPPER])
    subset = Subset("It", None, RangeGate(AXES[1], (190, 200)))
    assert existing_plot_of(subset, project.plotting(plot)) is None
    scaled = edited(project, edits.SetScale([FLIPPER], "arcsinh", 150))
    assert existing_plot_of(subset, scaled.plotting(plot)) is plot


def test_the_report_draws_a_subset_and_says_how_it_was_defined(project):
    project = with_clusters(project).plotting(RawPlot("scatter", PAIR), "male")
    blocks = blocks_of(moved(project, 5000))
    texts = [block.text for block in blocks if isinstance(block, TextBlock)]
    cautions = {getattr(block, "caution", "") for block in blocks}
    definition = (
        'The subset “Male”, within “Heavy”, has the rows where sex = "male". '
        "The subset “Heavy” has the rows where body_mass_g ≥ {}."
    )
    assert any(definition.format(4000) in text for text in texts)  # the result's, as it was
    assert any(definition.format(5000) in text for text in texts)
    assert "Out of date: The subset has changed since this was found." in cautions
    assert not any("by hand" in text for text in texts)
    plot = [block for block in blocks if isinstance(block, FigureBlock)][-1].figure
    bills = FRAME.filter(IS_HEAVY_MALE & (pl.col(MASS) >= 5000))[BILL]
    assert plot.axes[0].values.tolist() == bills.to_list()
    assert plot.title.endswith("within Male")
