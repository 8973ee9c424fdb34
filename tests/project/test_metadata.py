"""Every edit, and a save, keep what a column means."""

import dataclasses
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import Table
from outcrop.project import edits
from outcrop.project.applying import placed, prepared_for
from outcrop.project.steps_file import as_data, from_data
from outcrop.project.subsets import RuleRows, Subset, SubsetTree
from outcrop.readers.cytometry import CytometryPanel
from outcrop.readers.options import StudyFile
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, NumberColumn
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.project.specimen import run
from tests.project.test_storage import project_of, saved_and_opened

RELEASED = Path(__file__).parent / "released/704b0c9"
N_ROWS = 24
LEVELS = ("low", "middle", "high")
FIELDS = [field.name for field in dataclasses.fields(ColumnMeta)]
LINEAGE = ("made_from", "derived_from", "verdict")
NOTHING_SAID = vars(ColumnMeta()) | {"limits": [None] * N_ROWS}

words = st.text(min_size=1, max_size=8)
positive = st.floats(0.01, 100)


def limits_of(cells):
    sides = [{"<": -1, ">": 1}[cell[0]] if cell else 0 for cell in cells]
    bounds = [cell[1] if cell else np.nan for cell in cells]
    return DetectionLimits(np.array(sides, dtype=np.int8), np.array(bounds))


@st.composite
def metas(draw):
    """Draw metadata in which no field has its default."""
    cell = st.tuples(st.sampled_from("<>"), positive)
    censored = draw(st.dictionaries(st.integers(1, N_ROWS - 2), cell, min_size=1, max_size=6))
    return ColumnMeta(
        label=draw(words),
        unit=draw(words),
        is_ordered=True,
        level_labels={level: draw(words) for level in LEVELS},
        level_codes={level: 10.0 * k for k, level in enumerate(LEVELS)},
        limits=limits_of([censored.get(row) for row in range(N_ROWS)]),
        scale=draw(st.builds(LogScale, positive, positive) | st.builds(ArcsinhScale, positive)),
        step=draw(positive),
        role=draw(st.sampled_from(["identifier", "data"])),
        made_by=draw(words),
        made_from=("elsewhere",),
        derived_from=("earlier",),
        verdict="Classes confirmed each of its 2 groups.",
    )


def table_with(meta):
    """Make a table whose last row holds the totals, and whose `x` and `grade` have this meaning."""
    row = np.arange(N_ROWS, dtype=float)
    is_censored = np.zeros(N_ROWS, bool) if meta.limits is None else meta.limits.sides != 0
    plain = {
        "who": [*(f"case {k}" for k in range(N_ROWS - 1)), "Total"],
        "row": row,
        "y": np.sqrt(row) + 50 * (row % 2),
    }
    return Table.from_columns(plain).extended(
        [
            NumberColumn("x", np.where(is_censored, np.nan, row + 1), meta=meta),
            CategoryColumn("grade", np.arange(N_ROWS, dtype=np.int32) % 3, LEVELS, meta=meta),
        ]
    )


def meaning_of(column):
    return vars(column.meta) | {"limits": column.limits}


def limits_after(function, column, flips=False):
    signs = {"<": ">", ">": "<"} if flips else {"<": "<", ">": ">"}
    return [cell and (signs[cell[0]], pytest.approx(function(cell[1]))) for cell in column.limits]


def cases_for(table):
    """List edits of each kind, with all that they change in the meaning of any column."""
    x = table["x"]
    labels = x.meta.level_labels
    new_values = NOTHING_SAID | {
        name: getattr(x.meta, name) for name in ("label", "role", "made_by", *LINEAGE)
    }
    compensated = new_values | {"unit": x.unit, "scale": x.meta.scale}
    panel = CytometryPanel({}, [], {}, ["x", "y"], [[1, 0.1], [0, 1]], cofactor=150)
    no_limits = {"limits": [None] * N_ROWS}
    measured = {"role": "data"}
    towards = f"towards “{labels['high']}”"
    return [
        (edits.SetMeaning("x", label="", unit="kg!"), {"x": {"label": "", "unit": "kg!"}}),
        (
            edits.SetMeaning("grade", level_labels={"low": "", "high": "top"}),
            {"grade": {"level_labels": {"middle": labels["middle"], "high": "top"}}},
        ),
        (edits.SetMeaning("grade", levels=["none", *LEVELS]), {}),
        (edits.SetMeaning("grade", levels=[*LEVELS[::-1]]), {"grade": {"level_codes": {}}}),
        (edits.SetMeaning("grade", is_ordered=False), {"grade": {"is_ordered": False}}),
        (edits.SetScale(["x"], "arcsinh", 500), {"x": {"scale": ArcsinhScale(500)}}),
        (
            edits.Batch([edits.SetStep("x", 250), edits.SetMeaning("grade", unit="kg!")]),
            {"x": {"step": 250}, "grade": {"unit": "kg!"}},
        ),
        (
            edits.Reverse(["x", "grade"], 0, 200),
            {
                "x reversed": measured
                | {
                    "label": f"{x.label} (reversed)",
                    "unit": x.unit,
                    "step": x.meta.step,
                    "limits": limits_after(lambda v: 200 - v, x, True),
                },
                "grade reversed": {
                    "label": f"{x.label} (reversed)",
                    "unit": x.unit,
                    "is_ordered": True,
                    "level_labels": labels,
                    "level_codes": {"low": 20, "middle": 10, "high": 0},
                },
            },
        ),
        (
            edits.CentreRows(["x", "grade"]),
            {
                "x centred": measured | {"label": f"{x.label} (centred)", "unit": x.unit},
                "grade centred": measured | {"label": f"{x.label} (centred)", "unit": towards},
            },
        ),
        (
            edits.SummariseRows(["x", "y"], "sum"),
            {"row sum": measured | {"label": f"Sum of {x.title} and y"}},
        ),
        (
            edits.CentredLogRatios(["x", "y"]),
            {"clr x": measured | {"label": f"{x.label} (centred log-ratio)"}},
        ),
        (edits.OneRowEach("grade", "last", "x"), {}),
        (edits.OneRowEach("who", "mean"), {}),
        (edits.CompensateEach(fitted_file=StudyFile("a", N_ROWS, panel)), {"x": compensated}),
        (
            edits.ChangeKind("grade", "number"),
            {
                "grade": no_limits
                | {
                    "is_ordered": False,
                    "level_codes": {},
                    "level_labels": dict(zip(("0", "10", "20"), labels.values(), strict=True)),
                }
            },
        ),
        (edits.Rename({"x": "z"}), {"z": meaning_of(x)}),
        (edits.Remove("y"), {}),
        (
            edits.Join("who", "who", table.take(slice(None, None, -1))),
            {"x (2)": meaning_of(x), "grade (2)": meaning_of(table["grade"])},
        ),
        (edits.SetIdentifier("x", True), {"x": {"role": "identifier"}}),
        (edits.SetIdentifier("x", False), {"x": {"role": "data"}}),
        (edits.SetStep("x", 250), {"x": {"step": 250}}),
        (edits.SetDesign(subject="grade", time="x"), {}),
        (edits.MarkMissing(["x", "grade"], ["1", "low"]), {}),
        (edits.ChangeKind("x", "category"), {"x": no_limits | {"is_ordered": False}}),
        (edits.ChangeKind("grade", "text"), {"grade": no_limits | {"is_ordered": False}}),
        (edits.ChangeKind("x", "date"), {"x": new_values}),
        (
            edits.Merge("grade", {"low": "least"}),
            {
                "grade": {
                    "level_labels": dict(zip(("least", *LEVELS[1:]), labels.values(), strict=True)),
                    "level_codes": {"least": 0, "middle": 10, "high": 20},
                }
            },
        ),
        (
            edits.Merge("grade", {"low": "middle"}),
            {
                "grade": {
                    "level_labels": {"high": labels["high"]},
                    "level_codes": {"middle": 0, "high": 20},
                }
            },
        ),
        (
            edits.Merge("grade", {"low": "extreme", "high": "extreme"}),
            {
                "grade": {
                    "level_labels": {"middle": labels["middle"]},
                    "level_codes": {"extreme": 0, "middle": 10},
                    "is_ordered": False,
                }
            },
        ),
        (
            edits.Rescale("arcsinh", {"x": [5]}),
            {"x": new_values | {"limits": limits_after(lambda v: np.arcsinh(v / 5), x)}},
        ),
        (
            edits.Rescale("antilog", {"x": [2, -0.01]}),
            {"x": new_values | {"limits": limits_after(lambda v: 2 / 10 ** (v / 100), x, True)}},
        ),
        (edits.Compensate(["x", "y"], [[1, 0.1], [0, 1]]), {"x": compensated}),
        (
            edits.TakeLog("x", "new", "2", offset=1),
            {
                "new": {
                    "label": f"{x.label} (logarithm)",
                    "limits": limits_after(lambda v: np.log2(v + 1), x),
                }
            },
        ),
        (
            edits.Bin("x", "new", "equal-width"),
            {"new": {"label": f"{x.label} (in bins)", "unit": x.unit, "is_ordered": True}},
        ),
        (edits.AddColumn("new", "x * 2"), {"new": {"role": "data"}}),
        (
            edits.KeepColumns("clusters", ["y"], {"n_clusters": 2}, 0),
            {"Cluster": {"made_by": "Clusters"}},
        ),
        (edits.Filter("row >= 3 and row < 20"), {}),
        (
            edits.MarkSubsets("z", SubsetTree((Subset("A", None, RuleRows("x > 3"), "a"),)), ["a"]),
            {},
        ),
        (edits.DropTotals(), {}),
        (edits.UsePicked.of("exclude", table, np.array([0, 5, 6])), {}),
    ]


@settings(max_examples=10)
@given(metas())
def test_the_cases_cover_every_edit_and_every_field(meta):
    table = table_with(meta)
    assert {type(edit) for edit, _ in cases_for(table)} == set(edits.edit_types())
    assert [name for name in FIELDS if meaning_of(table["x"])[name] == NOTHING_SAID[name]] == []


@settings(max_examples=15)
@given(metas())
def test_every_edit_and_a_save_keep_what_a_column_means(tmp_path, meta):
    table = table_with(meta)
    project = project_of(table)
    for edit, changes in cases_for(table):
        edited = project.with_document(project.document.edited([edit], Progress()))
        again = saved_and_opened(edited, tmp_path / "a.outcrop")
        rows = edited.table["row"].values.astype(int)
        drops_rows = isinstance(edit, edits.Filter | edits.DropTotals | edits.UsePicked)
        assert (len(rows) < N_ROWS) == (
            drops_rows or edit == edits.OneRowEach("grade", "last", "x")
        )
        for name in {"x", "grade", *changes} & {*edited.table.names} | {*changes}:
            before = meaning_of(table[name]) if name in table else NOTHING_SAID
            expected = before | changes.get(name, {})
            if name not in table and not isinstance(edit, edits.Rename | edits.Join):
                # tests/trust/test_circularity.py has the lineage of new columns.
                expected |= {own: getattr(edited.table[name].meta, own) for own in LINEAGE}
            expected["limits"] = [expected["limits"][row] for row in rows]
            assert meaning_of(edited.table[name]) == expected, (edit, name)
            assert meaning_of(again.table[name]) == expected, (edit, name)
        assert again.document.unedited().table["x"].meta == meta
        assert again.document.edits == [edit] == [from_data(json.loads(json.dumps(as_data(edit))))]
        for column in again.table.columns:
            if column.kind == "number":
                assert np.isnan(column.values[column.censored()]).all(), (edit, column)
                assert not column.missing()[column.censored()].any(), (edit, column)


@given(metas(), st.lists(st.integers(0, N_ROWS - 1)))
def test_limits_follow_their_rows(meta, rows):
    table = table_with(meta)
    taken = table.take(np.array(rows, dtype=int))["x"]
    assert taken.limits == [table["x"].limits[row] for row in rows]
    assert replace(taken.meta, limits=meta.limits) == meta


def test_a_row_that_a_column_never_had_has_no_limit():
    cells = [("<", 0.5), None, (">", 9.0)]
    rows = project_of(Table.from_columns({"a": [1, 2, 3, 4]})).document.rows
    column = NumberColumn("x", np.array([np.nan, 2, np.nan])).with_meta(limits=limits_of(cells))
    carried = rows.narrowed(np.array([0, 2, 3])).carried_to(rows, column)
    assert carried.limits == [("<", 0.5), None, None, (">", 9.0)]


def test_a_limit_with_no_logarithm_is_dropped():
    limits = limits_of([("<", 0.0), ("<", 10.0)])
    table = Table([NumberColumn("x", np.full(2, np.nan)).with_meta(limits=limits)])
    assert edits.TakeLog("x", "log").apply(table).table["log"].limits == [None, ("<", 1)]


def test_limits_of_other_rows_are_refused():
    with pytest.raises(ValueError, match="not those of its rows"):
        NumberColumn("x", np.zeros(3)).with_meta(limits=limits_of([("<", 1)]))


@settings(max_examples=5)
@given(metas())
def test_apply_keeps_what_the_new_file_says(meta):
    steps = [edits.Rename({"x": "z"}), edits.Filter("row >= 2")]
    document = project_of(table_with(ColumnMeta())).document.edited(steps, Progress())
    entry = run(document, "clusters", ["y"], {"n_clusters": 2})
    new = table_with(meta)
    result = placed(entry, prepared_for(entry, new, Progress()))
    assert meaning_of(result["z"]) == meaning_of(new["x"]) | {"limits": new["x"].limits[2:]}


@settings(max_examples=3)
@given(metas())
def test_only_what_can_change_a_result_outdates_it(meta):
    document = project_of(table_with(ColumnMeta())).document
    entry = run(document, "clusters", ["y"], {"n_clusters": 2})

    def is_current_with(name):
        column = document.table["y"].with_meta(**{name: getattr(meta, name)})
        return entry.is_up_to_date(replace(document, table=document.table.replacing(column)))

    assert set(filter(is_current_with, FIELDS)) == {
        "label",
        "unit",
        "level_labels",
        "level_codes",
        "made_by",
        "made_from",
        "derived_from",
        "verdict",
    }


def test_every_kind_of_column_has_the_public_attributes():
    table = Table.from_columns(
        {
            "number": [1, 2, 3],
            "date": np.array(["2020-01-01"] * 3, "datetime64[D]"),
            "text": ["a", "b", "c"],
            "category": ["b", "a", "b"],
        }
    )
    for column in table.columns:
        assert column.kind == column.name
        assert (column.label, column.unit, column.is_ordered) == ("", "", False)
        assert column.limits == [None] * 3
        assert column.levels == (("a", "b") if column.kind == "category" else ())
        for name in ("label", "unit", "levels", "is_ordered", "limits"):
            with pytest.raises(AttributeError):
                setattr(column, name, None)


@pytest.mark.parametrize(
    ("stem", "name", "meta"),
    [
        ("autoclass", "price", ColumnMeta(scale=LogScale(origin=0, step=0.02))),
        ("cells", "CD4 (FL1-A)", ColumnMeta(label="CD4")),
        ("clinic", "age", ColumnMeta(step=1)),
        ("clinic", "patient", ColumnMeta(role="identifier")),
        ("clinic", "Clusters group", ColumnMeta(made_by="Clusters")),
        ("penguins", "Class", ColumnMeta(made_by="Classes")),
        ("penguins", "species", ColumnMeta()),
        ("picture", "red", ColumnMeta(role="data")),
    ],
)
def test_a_released_column_means_what_it_meant(stem, name, meta):
    opened = outcrop.open_project(RELEASED / f"{stem}.outcrop").table[name].meta
    assert replace(opened, made_from=(), verdict="") == meta
