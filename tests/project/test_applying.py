"""Apply prepares new rows with the constants of the table that a result was found in."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError, Table
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.project import edits
from outcrop.project.annotations import Annotations
from outcrop.project.applying import placed, prepared_for
from outcrop.project.project import Project
from outcrop.project.storage.file import save_project
from outcrop.readers.source import Source
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.released.answers import cells_in
from tests.project.specimen import PAIR, opened, run
from tests.project.test_released import assert_alike
from tests.project.test_storage import project_of

PENGUINS = resource("samples", "penguins.csv")
RELEASED = Path(__file__).parent / "released/704b0c9"
Z_SCORE = edits.AddColumn("z", "(body_mass_g - mean(body_mass_g)) / sd(body_mass_g)")


def applied(entry, table):
    return placed(entry, prepared_for(entry, table, Progress()))


def without(table, *names):
    return table.with_columns(column for column in table.columns if column.name not in names)


def penguins_after(*steps):
    return opened(PENGUINS).edited(steps, Progress())


@cache
def survey():
    """Return rows whose first few are unlike the rest in every way that a step could estimate."""
    rng = np.random.default_rng(0)
    group = np.repeat([0, 1, 2], 30)
    days = np.r_[rng.integers(1, 13, 89), 25]
    columns = {
        "id": np.arange(1, 91),
        "x": np.r_[rng.normal(10 + 8 * group[:-1], 1), np.nan],
        "y": rng.lognormal(group, 0.3),
        "w": rng.normal(5, 1, 90),
        "kind": np.array(["a", "b", "c", "d"])[group + rng.integers(0, 2, 90)],
        "typed": [f"{1 + own},{rng.integers(100, 999)}" for own in group[:-1]] + ["2,5"],
        "when": [f"{1 + own:02}/{day:02}/2020" for own, day in zip(group, days, strict=True)],
        "serial": np.where(group == 0, 2990, 3010) + rng.integers(0, 9, 90),
        "spare": rng.random(90),
    }
    return project_of(Table.from_columns(columns)).document


def keep_clusters(document):
    entry = run(document, "clusters", ["x", "y"], {"n_clusters": 3})
    return document.keeping(entry.result, Annotations({0: "First"}).new_columns_of(entry.result))


STEPS = [
    edits.AddColumn("z", "(x - mean(x)) / sd(x)"),
    edits.AddColumn("share", "y / sum(y) + (y - min(y)) / (max(y) - min(y))"),
    edits.AddColumn("side", 'if(x > median(x - mean(w)), "high", "low")'),
    edits.Bin("x", "x band", "equal-count", 3),
    edits.Bin("y", "y band", "equal-width", 4),
    edits.Bin("z", "z band", "equal-count", 3),
    edits.Filter("w > mean(w) - sd(w)"),
    edits.Filter('[Clusters group] != "3"'),
    edits.ChangeKind("typed", "number"),
    edits.ChangeKind("when", "date"),
    edits.ChangeKind("serial", "date"),
    edits.TakeLog("y", "log y"),
    edits.Merge("kind", {"d": "c"}),
    edits.MarkMissing(["kind"], ["a"]),
    edits.Rescale("arcsinh", {"y": [2.0]}),
    edits.Compensate(["x", "w"], [[1, 0.2], [0.1, 1]]),
    edits.Batch([edits.Bin("x", "x half", "equal-count", 2), edits.TakeLog("w", "log w")]),
    edits.Reverse(["z"]),
    edits.CentreRows(["x band", "y band"], reverses=True),
    edits.SummariseRows(["x", "w"], "mean"),
    edits.Rename({"spare": "other"}),
    edits.Remove("spare"),
    edits.DropTotals(),
    edits.KeepColumns("manifold", ["x", "y"], {"n_components": 1}, 0),
    keep_clusters,
    lambda own: own.edited([edits.UsePicked.of("exclude", own.table, np.arange(3))], Progress()),
]
SETTINGS = {
    "compare": {"by": "kind"},
    "describe": {"by": "kind"},
    "crosstab": {"layout": "cases"},
    "multiresolution": {"order_by": "id"},
    "subgroups": {"outcome": "id", "keep_copies": True},
}


@pytest.mark.slow
@pytest.mark.parametrize("analysis", ANALYSES)
@settings(max_examples=8, phases=[Phase.generate])  # shrinking would refit for minutes
@given(data=st.data())
def test_any_model_after_any_steps_places_its_own_rows_as_before(analysis, data):
    document = survey()
    n_steps = data.draw(st.integers(4, len(STEPS)))
    for step in data.draw(st.permutations(STEPS))[:n_steps]:
        try:
            is_edit = isinstance(step, edits.Edit)
            document = document.edited([step], Progress()) if is_edit else step(document)
        except OutcropError:
            continue  # it needs a step that was not drawn
    kinds = ["category"] if analysis == "crosstab" else ANALYSES[analysis].needs.kinds
    made = [c.name for c in document.table.columns[::-1] if c.kind in kinds and c.name != "id"]
    try:
        n_columns = {"crosstab": 2, "multiresolution": 1}.get(analysis, 4)
        n_columns = min(n_columns, ANALYSES[analysis].needs.most)
        entry = run(document, analysis, made[:n_columns], SETTINGS.get(analysis))
    except OutcropError:
        assume(False)
    before = entry.result.beside(document.table)
    by_the_model = cells_in(entry.result.apply(document.table))
    n_left_out = sum(entry.result.provenance.rows_left_out.values())
    for name, cells in cells_in(Table(entry.result.new_columns)).items():
        # The model may place a row that the run left out.
        pairs = list(zip(by_the_model[name], cells, strict=True))
        assert sum(now is not None and then is None for now, then in pairs) <= n_left_out, name
        for now, then in pairs:
            assert_alike(None if then is None else now, then, name)

    start = data.draw(st.integers(0, document.table.n_rows - 1))
    rows = slice(start, start + data.draw(st.sampled_from([1, 2, 7, 30])))
    ids = document.table["id"].values[rows].astype(int)
    after = applied(entry, document.reading.table.take(ids - 1))
    assert_alike(cells_in(after), cells_in(before.take(rows)))


@pytest.mark.parametrize("step", [Z_SCORE, edits.Bin("body_mass_g", "z", "equal-count", 3)])
def test_the_gentoos_alone_stay_in_their_clusters(step, write, tmp_path):
    document = penguins_after(step)
    entry = run(document, "clusters", ["z"], {"n_clusters": 3})
    save_project(Project(document, (entry,)), tmp_path / "work.outcrop", Progress())
    header, *lines = PENGUINS.read_text().splitlines()
    is_gentoo = np.array([line.startswith("Gentoo") for line in lines])
    gentoos = write("\n".join([header, *np.array(lines)[is_gentoo]]))
    out = tmp_path / "placed.csv"
    assert main(["apply", str(tmp_path / "work.outcrop"), str(gentoos), str(out)]) == 0
    clusters = np.nan_to_num(outcrop.read(out)["Cluster"].values)
    assert clusters.tolist() == (entry.result.labels[is_gentoo] + 1).tolist()


def test_a_released_project_uses_the_constants_of_its_own_table():
    project = outcrop.open_project(RELEASED / "clinic.outcrop")
    own = project.table.take(project.table["weight"].values > 78)
    raw = outcrop.read(RELEASED / "clinic.csv")
    heavy = raw.take(np.isin(raw["who"].values, own["patient"].values))
    found = applied(project.entries[0], heavy)
    assert found.n_rows == own.n_rows > 30
    for name in ("z", "height band", "age band", "Cluster"):
        assert found[name].to_list() == own[name].to_list()


def test_filters_and_picked_rows_are_accounted_for():
    document = penguins_after(edits.Filter("body_mass_g > 4000"), edits.Filter('sex = "male"'))
    picked = edits.UsePicked.of("exclude", document.table, np.arange(4))
    entry = run(document.edited([picked], Progress()), "clusters", PAIR)
    raw = outcrop.read(PENGUINS)
    n_light = 344 - int(np.sum(raw["body_mass_g"].values > 4000))
    found = applied(entry, without(raw, "sex"))
    assert found.n_rows == 344 - n_light
    dropped, skipped, by_hand = found.notices
    assert f"body_mass_g > 4000”: Left out {n_light} of 344 rows." in dropped
    assert "was skipped: there is no column “sex”" in skipped
    assert "“Leave out 4 selected rows” was skipped" in by_hand


def test_a_column_that_the_result_does_not_rest_on_is_not_needed():
    document = penguins_after(
        edits.Rename({"year": "season", PAIR[0]: "bill"}),
        edits.MarkMissing(["season", "bill"], ["39.1"]),
        edits.Merge("island", {"Dream": "Biscoe"}),
        edits.Remove("season"),
        edits.Remove("island"),
    )
    entry = run(document, "clusters", ["bill", PAIR[1]])
    found = applied(entry, without(outcrop.read(PENGUINS), "year", "island"))
    assert found["bill"].to_list() == document.table["bill"].to_list()
    assert found["Cluster"].to_list() == entry.new_columns[0].to_list()


def test_a_column_that_it_does_rest_on_is_named():
    raw = outcrop.read(PENGUINS)
    entry = run(penguins_after(Z_SCORE), "clusters", ["z"])
    with pytest.raises(OutcropError, match="there is no column “body_mass_g”"):
        applied(entry, without(raw, "body_mass_g"))
    entry = run(penguins_after(edits.Compensate(PAIR, [[1, 0.5], [0, 1]])), "clusters", PAIR[1:])
    with pytest.raises(OutcropError, match=f"also needs “{PAIR[0]}”"):
        applied(entry, without(raw, PAIR[0]))


def test_a_formula_that_counts_rows_is_pointed_out():
    entry = run(penguins_after(edits.AddColumn("place", "row()")), "clusters", ["place"])
    assert "counts the rows of this file" in applied(entry, outcrop.read(PENGUINS)).notices[0]


def test_a_few_rows_are_read_as_the_whole_file_was(write):
    lines = ["seen,code,mass", '03/04/2020,1,"1,250"', '12/25/2020,A,"2,5"']
    document = opened(write("\n".join(lines)))
    source = Source.of(write("\n".join(lines[:2]), "few.csv"))
    few = document.read_alike(source, document.options, Progress())
    assert cells_in(few.table) == {"seen": ["2020-03-04T00:00:00"], "code": ["1"], "mass": [1.25]}
