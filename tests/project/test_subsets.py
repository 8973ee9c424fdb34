"""Subsets give the right rows, and follow the table through edits, saves and other files."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from outcrop import OutcropError, Table
from outcrop.project import edits
from outcrop.project.formula.columns import columns_in, name_in_formula, with_columns_renamed
from outcrop.project.project import Project
from outcrop.project.replay import revised
from outcrop.project.rerun import on_another_file
from outcrop.project.subsets import (
    Definition,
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
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale
from tests.project.specimen import PAIR, THREE, opened, run
from tests.project.test_storage import project_of, saved_and_opened

PENGUINS = resource("samples", "penguins.csv")
BILL, FLIPPER = PAIR
X = GateAxis("x")
Y = GateAxis("y")

# Each scale, with the same function from the standard library.
SCALES = {
    LinearScale(): lambda value: value,
    LogScale(): lambda value: math.log(value) if value > 0 else math.nan,
    ArcsinhScale(5): lambda value: math.asinh(value / 5),
}
scales = st.sampled_from(list(SCALES))
whole = st.integers(-6, 6).map(float)
cells = whole | st.sampled_from([math.nan, math.inf, -math.inf])
points = st.lists(st.tuples(cells, cells), min_size=1, max_size=40)
intervals = st.lists(whole | st.sampled_from([math.inf, -math.inf]), min_size=2, max_size=2).map(
    lambda ends: tuple(sorted(ends))
)


def table_of(pairs):
    x, y = np.array(pairs, dtype=float).T
    return Table.from_columns({"x": x, "y": y})


def is_shown(value, scale):
    return math.isfinite(SCALES[scale](value))


@given(points, scales, scales, intervals, intervals)
def test_ranges_and_rectangles_take_the_shown_rows_between_their_ends(pairs, sx, sy, across, up):
    table = table_of(pairs)
    in_x = [is_shown(x, sx) and across[0] <= x < across[1] for x, _ in pairs]
    in_y = [is_shown(y, sy) and up[0] <= y < up[1] for _, y in pairs]
    assert RangeGate(GateAxis("x", sx), across).mask(table, None).tolist() == in_x
    rectangle = RectangleGate(GateAxis("x", sx), GateAxis("y", sy), across, up)
    assert rectangle.mask(table, None).tolist() == np.logical_and(in_x, in_y).tolist()


@given(points, scales, scales, st.tuples(whole, whole), st.booleans(), st.booleans())
def test_each_shown_row_is_in_the_quadrant_on_its_side(pairs, sx, sy, centre, is_right, is_upper):
    gate = QuadrantGate(GateAxis("x", sx), GateAxis("y", sy), centre, is_right, is_upper)
    assert gate.mask(table_of(pairs), None).tolist() == [
        is_shown(x, sx)
        and is_shown(y, sy)
        and (x >= centre[0], y >= centre[1]) == (is_right, is_upper)
        for x, y in pairs
    ]


@given(
    st.lists(st.tuples(st.floats(0.1, 100), st.floats(0.1, 100)), min_size=3, max_size=9),
    scales,
    scales,
    st.integers(0, 1000),
)
def test_a_polygon_takes_the_rows_that_it_winds_around(vertices, sx, sy, seed):
    def on_the_axes(pairs):
        return np.array([complex(SCALES[sx](x), SCALES[sy](y)) for x, y in pairs])

    pairs = [*np.random.default_rng(seed).uniform(-10, 110, (300, 2)), (math.nan, 5)]
    # The winding number is the sum of the angles that the edges subtend, in whole turns.
    rays = on_the_axes(vertices) - on_the_axes(pairs)[:, None]
    turns = np.angle(np.roll(rays, -1, axis=1) * rays.conj()).sum(axis=1) / (2 * np.pi)
    gate = PolygonGate(GateAxis("x", sx), GateAxis("y", sy), tuple(vertices))
    assert gate.mask(table_of(pairs), None).tolist() == (np.abs(turns) > 0.5).tolist()


def test_the_edges_of_a_polygon_are_straight_on_its_own_scales():
    # The long edge is x + y = 101 on linear axes, and xy = 100 on log axes.
    triangle = ((1, 1), (100, 1), (1, 100))
    table = table_of([(5, 5), (30, 30)])
    logs = GateAxis("x", LogScale()), GateAxis("y", LogScale())
    assert PolygonGate(X, Y, triangle).mask(table, None).tolist() == [True, True]
    assert PolygonGate(*logs, triangle).mask(table, None).tolist() == [True, False]


def test_a_star_takes_the_middle_that_it_winds_around_twice():
    star = tuple((math.cos(0.8 * math.pi * k), math.sin(0.8 * math.pi * k)) for k in range(5))
    middle_tip_and_notch = table_of([(0, 0), (0.8, 0), (-0.6, 0)])
    assert PolygonGate(X, Y, star).mask(middle_tip_and_notch, None).tolist() == [True, True, False]


@given(st.tuples(whole, whole), st.tuples(whole, whole))
def test_two_triangles_share_out_the_rows_of_their_rectangle(low, high):
    (left, right), (bottom, top) = map(sorted, zip(low, high, strict=True))
    table = table_of([(x, y) for x in range(-7, 8) for y in range(-7, 8)])
    diagonal = (left, bottom), (right, top)
    lower = PolygonGate(X, Y, (*diagonal, (right, bottom))).mask(table, None)
    upper = PolygonGate(X, Y, (*diagonal[::-1], (left, top))).mask(table, None)
    both = RectangleGate(X, Y, (left, right), (bottom, top)).mask(table, None)
    assert (1 * lower + upper).tolist() == (1 * both).tolist()


def test_a_gate_on_dates_counts_microseconds_and_needs_dates():
    days = np.array(["1970-01-01", "1970-01-03", "NaT"], dtype="datetime64[D]")
    gate = RangeGate(GateAxis("x", kind="date"), (86_400e6, math.inf))
    assert gate.mask(Table.from_columns({"x": days}), None).tolist() == [False, True, False]
    with pytest.raises(OutcropError, match="drawn on dates, but “x” holds numbers"):
        gate.mask(Table.from_columns({"x": [1]}), None)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: RangeGate(X, (2, 1)), "lower end first"),
        (lambda: RectangleGate(X, Y, (1, 2), (math.nan, 2)), "cannot run from nan"),
        (lambda: QuadrantGate(X, Y, (math.nan, 0), True, True), "finite"),
        (lambda: PolygonGate(X, Y, ((0, 0), (1, 1))), "three corners"),
        (lambda: PolygonGate(GateAxis("x", LogScale()), Y, ((0, 0), (1, 1), (1, 0))), "no place"),
        (lambda: ArcsinhScale(0), "above zero"),
    ],
)
def test_a_shape_that_makes_no_sense_is_refused(make, message):
    with pytest.raises(OutcropError, match=message):
        make()


@given(st.text(min_size=1), st.sampled_from(["abs", "and", "a b", "a]", "1", "x"]))
def test_a_rule_takes_the_same_rows_under_any_name(name, old):
    assume("y" not in (name, old))
    written = name_in_formula(old)
    rule = RuleRows(f'abs({written}) > 1 and not[y]>{written} and "{old}" = "{old}"')
    table = Table.from_columns({old: [0, 2, 3, None], "y": [0, 1, 4, 0]})
    renamed = rule.renamed(lambda own: name if own == old else own)
    assert renamed.columns == [name, "y"]
    assert renamed.mask(table.renamed({old: name}), None).tolist() == [False, True, False, False]


def test_renaming_leaves_texts_functions_and_spacing():
    formula = '=mean(mean)>x  AND not[x]or s = "x"'
    assert columns_in(formula) == ["mean", "x", "s"]
    new_names = {"mean": "the mean", "x": "z", "s": "s"}
    assert (
        with_columns_renamed(formula, new_names.get) == '=mean([the mean])>z  AND not[z]or s = "x"'
    )


def with_subsets(project, *subsets):
    tree = project.subsets
    for subset in subsets:
        tree = tree.adding(subset)
    return replace(project, subsets=tree)


def edited(project, *steps):
    return project.with_document(project.document.edited(steps, Progress()))


def members_of(project):
    """Return the numbers that each subset's penguins had in the file."""
    numbers = project.document.rows.found_in(
        project.document.unedited().rows, np.arange(project.table.n_rows)
    )
    return {
        subset.name: numbers[project.membership_of(subset.key).rows].tolist()
        for subset in project.subsets.subsets
    }


@pytest.fixture(scope="module")
def project():
    """The penguins, with a subset of every kind within the males."""
    document = opened(PENGUINS)
    entry = run(document, "clusters", PAIR, {"n_clusters": 3})
    axes = GateAxis(BILL, LogScale()), GateAxis(FLIPPER, ArcsinhScale(150))
    definitions = {
        "range": RangeGate(axes[0], (40, math.inf)),
        "rectangle": RectangleGate(*axes, (40, 50), (190, 220)),
        "quadrant": QuadrantGate(*axes, (45, 205), is_right=True, is_upper=False),
        "polygon": PolygonGate(*axes, ((35, 180), (55, 185), (45, 230))),
        "rule": RuleRows(f"{FLIPPER} > 4.5 * {BILL}"),
        "finding": FindingRows.of(entry, 1, document),
        "picked": PickedRows(document.rows.narrowed(np.arange(0, 344, 7)), (BILL,)),
    }
    males = Subset("males", None, RuleRows('sex = "male"'), key="males")
    children = [Subset(name, "males", own, key=name) for name, own in definitions.items()]
    return with_subsets(Project(document, (entry,)), males, *children)


def test_the_specimen_has_every_kind_of_definition(project):
    assert {type(own.definition) for own in project.subsets.subsets} == {
        *edits.edit_types(Definition)
    }
    assert all(members_of(project).values())


def test_a_subset_lies_within_its_parent(project):
    is_male = np.array(project.table["sex"].to_list()) == "male"
    bill, flipper = (project.table[name].values for name in PAIR)
    expected = {
        "males": True,
        "range": bill >= 40,
        "rule": flipper > 4.5 * bill,
        "finding": project.results[0].labels == 1,
        "picked": np.arange(344) % 7 == 0,
    }
    members = members_of(project)
    for name, is_taken in expected.items():
        assert members[name] == np.flatnonzero(is_male & is_taken).tolist(), name


def test_a_subset_remembers_the_columns_that_made_it(project):
    tree = edited(project, edits.Rename({BILL: "bill"})).subsets
    assert tree.columns_of("males") == ["sex"]
    assert tree.columns_of("range") == tree.columns_of("picked") == ["sex", "bill"]
    for name in ("rectangle", "quadrant", "polygon", "finding"):
        assert tree.columns_of(name) == ["sex", "bill", FLIPPER]


def test_subsets_follow_renamed_columns_and_filtered_rows_and_are_saved(project, tmp_path):
    swap = edits.Rename({BILL: FLIPPER, FLIPPER: BILL, "sex": "the sex"})
    later = edited(edited(project, swap), edits.Filter("year > 2007"), edits.Rename({BILL: "f"}))
    is_kept = project.table["year"].values > 2007
    expected = {
        name: [row for row in rows if is_kept[row]] for name, rows in members_of(project).items()
    }
    assert members_of(later) == expected
    assert members_of(saved_and_opened(later, tmp_path / "a.outcrop")) == expected

    no_steps = revised(later.document, {step: [] for step in later.document.steps}, Progress())
    assert members_of(later.with_document(no_steps)) == members_of(project)


def test_a_finding_is_taken_from_an_older_result_by_the_present_names(project):
    later = edited(project, edits.Rename({BILL: "bill"})).without(project.results[0])
    definition = FindingRows.of(project.entries[0], 0, later.document)
    later = with_subsets(later, Subset("first", None, definition))
    assert members_of(later)["first"] == project.results[0].findings[0].rows.tolist()
    with pytest.raises(OutcropError, match="no finding number 4"):
        FindingRows.of(project.entries[0], 3, later.document)


def test_a_subset_whose_column_has_gone_says_so(project, tmp_path):
    later = saved_and_opened(edited(project, edits.Remove(BILL)), tmp_path / "a.outcrop")
    for name in ("range", "rectangle", "quadrant", "polygon", "rule", "finding"):
        membership = later.membership_of(name)
        assert membership.rows is None
        assert membership.problem == (
            f"The subset “{name}” does not fit this table. There is no column named “{BILL}”."
        )
    assert later.membership_of("picked").rows.tolist() == members_of(project)["picked"]

    no_parent = edited(project, edits.Remove("sex"))
    [problem] = no_parent.problems_of_subsets()
    assert "“males”" in problem
    assert no_parent.membership_of("picked").problem == problem


def test_a_rule_must_be_a_condition(project):
    later = with_subsets(project, Subset("sum", None, RuleRows("year + 1"), key="sum"))
    assert "A rule is a condition" in later.membership_of("sum").problem


def test_all_but_picked_rows_carry_over_to_another_file(project, write):
    header, *lines = PENGUINS.read_text().splitlines()
    backwards = write("\n".join([header, *lines[::-1]]))
    renamed = edited(replace(project, entries=()), edits.Rename({BILL: "bill"}))
    later, problems, _ = on_another_file(renamed, Source.of(backwards), Options(), Progress())
    assert problems == [
        "The subset “picked” does not fit this table. "
        "Its rows were selected by hand in another table. Select them again."
    ]
    for name, rows in members_of(project).items():
        if name != "picked":
            assert later.membership_of(name).rows.tolist() == sorted(343 - row for row in rows)


def test_a_subset_stays_with_its_column_where_a_rename_fails(project, write):
    taken = write(PENGUINS.read_text().replace("year", "bill", 1))
    renamed = edited(replace(project, entries=()), edits.Rename({BILL: "bill"}))
    later, problems, _ = on_another_file(renamed, Source.of(taken), Options(), Progress())
    assert "Two columns are named" in problems[0]
    assert later.membership_of("range").rows.tolist() == members_of(project)["range"]


@pytest.mark.parametrize(
    ("analysis", "columns", "settings"),
    [
        ("regions", PAIR, {}),
        ("classes", THREE, {}),
        ("describe", THREE, {"by": "species"}),  # its findings overlap
    ],
)
def test_a_finding_places_the_rows_of_a_table_of_no_project(project, analysis, columns, settings):
    entry = run(project.document, analysis, columns, settings)
    backwards = Table(project.table[name] for name in columns).take(slice(None, None, -1))
    assert len(entry.result.findings) > 1
    for number, finding in enumerate(entry.result.findings):
        is_member = FindingRows.of(entry, number, project.document).mask(backwards, None)
        assert np.flatnonzero(is_member[::-1]).tolist() == finding.rows.tolist()


def test_a_finding_says_why_it_cannot_place_other_rows(project):
    renamed = edited(project, edits.Rename({BILL: "bill"}))
    problem = renamed.subsets.membership("finding", project.table).problem
    assert problem.endswith("There is no column named “bill”.")

    entry = run(project.document, "regions", PAIR, {"by": "species"})
    with pytest.raises(OutcropError, match="no rule by which to place"):
        FindingRows.of(entry, 0, project.document).mask(project.table, None)


def names_in(subsets):
    return [subset.name for subset in subsets]


def test_a_change_makes_a_new_tree():
    table = Table.from_columns({"x": [1, 2, 3, 4]})
    tree = SubsetTree()
    for name, parent, least in [("a", None, 2), ("b", "a", 3), ("c", "b", 0), ("d", None, 0)]:
        tree = tree.adding(Subset(name, parent, RuleRows(f"x >= {least}"), key=name))
    assert names_in(tree.children_of(None)) == ["a", "d"]
    assert names_in(tree.renaming("b", "d").lineage_of("c")) == ["a", "d", "c"]
    assert names_in(tree.without("a").subsets) == ["d"]
    assert names_in(tree.without("c").subsets) == ["a", "b", "d"]
    assert tree.redefining("a", RuleRows("x < 4")).membership("c", table).rows.tolist() == [2]
    assert names_in(tree.subsets) == ["a", "b", "c", "d"]
    assert tree.membership("c", table).rows.tolist() == [2, 3]

    project = project_of(table)
    assert (project.holds_work, replace(project, subsets=tree).holds_work) == (False, True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda tree: tree.adding(Subset("males", None, RuleRows("true"))), "already a subset"),
        (lambda tree: tree.adding(Subset("new", "gone", RuleRows("true"))), "no longer in"),
        (lambda tree: tree.adding(replace(tree["rule"], name="new")), "in the project already"),
        (lambda tree: tree.renaming("rule", "range"), "already a subset"),
        (lambda tree: tree.renaming("rule", " "), "Give the subset a name"),
        (lambda tree: tree.without("gone"), "no longer in"),
    ],
)
def test_a_change_that_would_spoil_the_tree_is_refused(project, change, message):
    with pytest.raises(OutcropError, match=message):
        change(project.subsets)
