"""Tables of distances and similarities (Mirkin, 3.1), in Clusters and the other analyses."""

import csv

import numpy as np
import openpyxl
import pytest
from scipy.cluster.hierarchy import fcluster, ward
from scipy.spatial.distance import cdist, pdist
from scipy.stats import spearmanr

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.errors import OutcropError
from outcrop.runtime.bundled import resource
from outcrop.table.proximities import proximities_in

RNG = np.random.default_rng(0)
POINTS = np.repeat([[0, 0, 0], [9, 0, 3], [3, 9, 9]], [5, 4, 3], axis=0) + RNG.normal(size=(12, 3))
POINTS = (POINTS - POINTS.mean(axis=0)) / POINTS.std(axis=0)
DISTANCES = cdist(POINTS, POINTS)
NAMES = [f"Town {letter}" for letter in "ABCDEFGHIJKL"]
ALL, HEAD, TAIL = slice(None), slice(-1), slice(1, None)
BELOW = np.tri(12, k=-1, dtype=bool)
SHAPES = {
    "square": (True, ALL, ALL),
    "no diagonal": (BELOW | BELOW.T, ALL, ALL),
    "lower": (~BELOW.T, ALL, ALL),
    "upper": (~BELOW, ALL, ALL),
    "strictly lower": (BELOW, ALL, ALL),
    "lower, no first row": (BELOW, TAIL, ALL),
    "lower, no last column": (BELOW, ALL, HEAD),
    "lower, neither": (BELOW, TAIL, HEAD),
    "upper, no last row": (BELOW.T, HEAD, ALL),
    "upper, no first column": (BELOW.T, ALL, TAIL),
    "upper, neither": (BELOW.T, HEAD, TAIL),
}


def matrix(cells, shape="square", is_named=True):
    is_kept, rows, columns = SHAPES[shape]
    block = np.where(is_kept, cells, np.nan)[rows, columns]
    names = {"Town": NAMES[rows]} if is_named else {}
    return outcrop.Table.from_columns(names | dict(zip(NAMES[columns], block.T, strict=True)))


def unnamed(cells):
    return outcrop.Table.from_columns({f"P{k}": own for k, own in enumerate(cells)})


def groups(labels):
    return sorted(np.flatnonzero(labels == label).tolist() for label in set(labels))


@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_read_whole(shape, is_named):
    for kind, cells in [("distances", DISTANCES), ("similarities", np.exp(-DISTANCES))]:
        found = proximities_in(matrix(cells, shape, is_named))
        assert found.kind == kind
        order = np.roll(np.arange(12), -(SHAPES[shape][1] == TAIL))
        assert found.symmetric[BELOW] == pytest.approx(cells[np.ix_(order, order)][BELOW])
        assert not is_named or found.names == [NAMES[place] for place in order]


def printed(diagonal, is_whole=False, stars=""):
    """Return the lines of a file, which stop at the diagonal unless the square is whole."""
    cells = [[f"{far:.3f}{stars if far > 2 else ''}" for far in row] for row in DISTANCES]
    return [
        [name, *row[:k], diagonal, *(row[k + 1 :] if is_whole else [])]
        for k, (name, row) in enumerate(zip(NAMES, cells, strict=True))
    ]


FILES = {
    "as R writes it": [NAMES, *printed("0", is_whole=True)],
    "crossed diagonal": [["", *NAMES], *printed("x", is_whole=True)],
    "ragged, with dashes": [["Town", *NAMES], *printed("—")],
    "no headings": printed("0"),
    "numbered, with stars": [
        ["", *map(str, range(1, 12))],
        *([f"{k}. {row[0]}", *row[1:-1]] for k, row in enumerate(printed("", stars="*"), 1)),
    ],
}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", FILES)
def test_files_are_read_as_people_lay_them_out(tmp_path, layout, suffix):
    path = tmp_path / f"towns.{suffix}"
    if suffix == "csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(FILES[layout])
    else:
        book = openpyxl.Workbook()
        for line in FILES[layout]:
            book.active.append(line)
        book.save(path)
    # A line of numbers looks like data, until “Use it as names” is pressed.
    found = proximities_in(outcrop.read(path, header_row=1 if "numbered" in layout else None))
    assert (found.kind, [name[-6:] for name in found.names]) == ("distances", NAMES)
    assert found.symmetric[BELOW] == pytest.approx(DISTANCES[BELOW], abs=1e-3)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("has_names", [True, False])
@pytest.mark.parametrize("has_diagonal", [True, False])
def test_a_bare_ragged_triangle_is_read_with_no_warning(
    tmp_path, separator, has_names, has_diagonal
):
    lines = [line[not has_names : None if has_diagonal else -1] for line in printed("0")]
    path = tmp_path / "towns.txt"
    path.write_text("".join(separator.join(line).replace("Town ", "Town") + "\n" for line in lines))
    table = outcrop.read(path)
    found = proximities_in(table)
    assert (found.kind, len(found.names), list(table.notices)) == ("distances", len(NAMES), [])
    assert np.sort(found.symmetric[BELOW]) == pytest.approx(np.sort(DISTANCES[BELOW]), abs=1e-3)


def test_a_column_beside_the_matrix_is_left_out_and_said_to_be():
    names, *cells = matrix(DISTANCES, "lower").columns
    sizes = outcrop.Table.from_columns({"Size": np.arange(12.0) ** 2})["Size"]
    result = outcrop.find_clusters(outcrop.Table([names, sizes, *cells]))
    assert result.summary.startswith("Read as distances between 12 objects.")
    assert "Left out 1 column: Size (not among the distances)." in result.notices


def test_one_negative_cell_makes_a_bare_triangle_correlations():
    cells = DISTANCES / DISTANCES.max()
    cells[1, 0] = -0.1
    assert proximities_in(matrix(cells, "strictly lower")).kind == "similarities"


@pytest.mark.parametrize("n", [3, 4, 6, 12])
def test_an_ordinary_square_table_is_not_a_matrix(n):
    rng = np.random.default_rng(n)
    for _ in range(20):
        for cells in (rng.normal(size=(n, n)), rng.integers(0, 2, (n, n)), np.eye(n)):
            table = outcrop.Table.from_columns(dict(zip(NAMES, cells, strict=False)))
            assert proximities_in(table) is None
    assert proximities_in(outcrop.read(resource("samples", "confusion.csv"))) is None


@pytest.mark.parametrize("method", ["k-means", "divisive", "ward", "anomalous", "overlapping"])
def test_distances_give_what_the_coordinates_give(method):
    columns = outcrop.Table.from_columns(dict(zip("xyz", POINTS.T, strict=True)))
    expected = outcrop.find_clusters(columns, method=method)
    for kind, cells in [("distances", 1e3 * DISTANCES), ("similarities", POINTS @ POINTS.T)]:
        if (kind, method) != ("similarities", "overlapping"):
            result = outcrop.find_clusters(matrix(cells), method=method)
            assert result.summary.startswith(f"Read as {kind} between 12 objects.")
            assert result.labels.tolist() == expected.labels.tolist()
            shares = [own.tables["Clusters"]["% of scatter"].values for own in (result, expected)]
            assert shares[0] == pytest.approx(shares[1], abs=1e-3)


def test_the_tree_is_wards_on_unequal_spreads():
    points = np.random.default_rng(1).normal(size=(12, 3)) * [20, 3, 0.01]
    result = outcrop.find_clusters(matrix(cdist(points, points)), method="ward", n_clusters=4)
    assert groups(result.labels) == groups(fcluster(ward(pdist(points)), 4, "maxclust"))


def test_an_object_without_a_row_is_named_with_the_others():
    table = matrix(DISTANCES, "lower, neither")
    result = outcrop.find_clusters(table)
    assert any("Town A" in finding.statement for finding in result.findings)
    assert groups(result.labels) == [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10]]
    assert result.tables["Objects"].n_rows == 12
    assert result.apply(table)["Cluster"].to_list() == (result.labels + 1).tolist()


def test_new_objects_are_placed_by_their_distances():
    result = outcrop.find_clusters(matrix(DISTANCES))
    cells = cdist(POINTS, POINTS[[11, 0]] + 0.05)
    new = outcrop.Table.from_columns(dict(zip(NAMES, cells, strict=True)))
    assert result.apply(new)["Cluster"].to_list() == (result.labels[[11, 0]] + 1).tolist()
    with pytest.raises(OutcropError, match="give their distances to Town A"):
        result.apply(outcrop.Table.from_columns({"x": [1, 2]}))


def test_additive_clusters_are_recovered_with_their_intensities():
    planted = {(0, 1, 2, 3, 4): 0.5, (3, 4, 5, 6, 7): 0.3, (7, 8, 9): 0.4}
    cells = np.full((12, 12), 0.1)
    for members, intensity in planted.items():
        cells[np.ix_(members, members)] += intensity
    np.fill_diagonal(cells, 1)
    result = outcrop.find_clusters(matrix(cells), method="overlapping")
    intensities = result.tables["Additive clusters"]["Intensity"].to_list()
    found = dict(zip((tuple(own.rows) for own in result.findings), intensities, strict=True))
    assert found == pytest.approx(planted)
    by_default = outcrop.find_clusters(matrix(cells)).tables["Additive clusters"]
    assert by_default["Members"].to_list()[0] == "; ".join(NAMES[:5])


def test_the_reading_can_be_overruled_either_way():
    result = outcrop.find_clusters(matrix(DISTANCES), table_holds="columns")
    assert "distances" not in result.summary
    confusion = outcrop.read(resource("samples", "confusion.csv"))
    result = outcrop.find_clusters(confusion, table_holds="similarities")
    assert result.summary.startswith("Read as similarities between 10 objects.")
    with pytest.raises(OutcropError, match="a square or a triangle"):
        outcrop.find_clusters(
            outcrop.read(resource("samples", "penguins.csv")), table_holds="distances"
        )


@pytest.mark.parametrize(
    ("cells", "value", "notice"),
    [
        (([0], [1]), 1, "The two distances of 1 pair differ"),
        (([0, 6], [6, 0]), np.nan, "Estimated 1 blank pair, starting with Town A and Town G"),
        (([0, 6], [6, 0]), 4, "not Euclidean"),
    ],
)
def test_a_flawed_matrix_is_mended_and_said_to_be(cells, value, notice):
    flawed = DISTANCES.copy()
    flawed[cells] = value
    result = outcrop.find_clusters(matrix(flawed), n_clusters=3)
    assert notice in " ".join(result.notices)
    assert groups(result.labels) == [[0, 1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11]]


def test_a_negative_distance_is_refused():
    flawed = DISTANCES.copy()
    flawed[[0, 1], [1, 0]] = -1
    with pytest.raises(OutcropError, match="negative, but the cell for Town A and Town B"):
        outcrop.find_clusters(matrix(flawed))


def test_manifold_gives_back_a_flat_map():
    distances = cdist(POINTS[:, :2], POINTS[:, :2])
    table = matrix(distances, "lower")
    result = outcrop.fit_manifold(table)
    assert result.summary.startswith("Read as distances")
    assert "Town" in result.findings[0].headline
    for columns in (result.tables["Objects"], result.apply(table)):
        places = np.c_[columns["Component 1"].values, columns["Component 2"].values]
        assert cdist(places, places) == pytest.approx(distances, abs=1e-6)


def test_manifold_unfolds_a_helix_from_its_distances():
    helix = outcrop.read(resource("samples", "helix.csv"))
    points = np.array([column.values for column in helix.columns]).T
    result = outcrop.fit_manifold(unnamed(cdist(points, points)))
    along = result.tables["Objects"]["Component 1"].values
    assert abs(spearmanr(along, points[:, 0]).statistic) > 0.995
    assert [figure.key for figure in result.figures[:2]] == ["components", "map"]


def test_other_analyses_say_what_the_table_looks_like_and_confirm_nothing():
    result = outcrop.explore(matrix(DISTANCES))
    assert result.summary.startswith(
        "This looks like a table of distances between 12 objects, but Explore"
    )
    assert min(own.p_value or 1 for own in result.findings) < 0.01
    assert not any(own.confirmed for own in result.findings)
    assert "looks like" in outcrop.find_clusters(matrix(DISTANCES), NAMES[:3]).summary
    assert "looks like" not in outcrop.analyse_crosstab(matrix(np.rint(9 * DISTANCES))).summary


def test_a_gap_is_confirmed_unless_the_cells_level_off():
    points = np.random.default_rng(0).normal(size=(200, 2))
    points[:100] += 8
    distances = cdist(points, points)
    assert all(own.confirmed for own in outcrop.find_clusters(unnamed(distances)).findings)
    for cells in (np.exp(-distances / 4), 1 - np.exp(-distances / 4)):
        result = outcrop.find_clusters(unnamed(cells), n_clusters=2)
        assert "level off" in result.summary
        assert not any(own.confirmed for own in result.findings)


@pytest.mark.parametrize("analyse", [outcrop.find_clusters, outcrop.fit_manifold])
@pytest.mark.parametrize("unit", [1e-150, 1, 1e150])
def test_objects_along_a_line_in_any_unit(analyse, unit):
    places = np.r_[0:6, 20:26][:, None]
    result = analyse(matrix(unit * cdist(places, places)))
    listed = result.tables["Objects"]
    found = np.c_[listed["Axis 1"].values, listed["Axis 2"].values] / unit
    assert cdist(found, found) == pytest.approx(cdist(places, places), abs=1e-6)


def test_the_confused_digits_give_the_papers_classes_as_additive_clusters():
    confusion = outcrop.read(resource("samples", "confusion.csv"))
    table = outcrop.find_clusters(confusion, table_holds="similarities").tables["Additive clusters"]
    assert table["Members"].to_list()[:4] == ["1; 7", "6; 8; 0", "3; 5; 9", "1; 4"]


def test_additive_clusters_are_reported_and_saved(qapp, tmp_path):
    settings = ["--table-holds", "similarities", "--method", "overlapping"]
    file = str(resource("samples", "confusion.csv"))
    assert main(["run", "clusters", file, *settings, "--out", str(tmp_path)]) == 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The table was read as similarities. Additive clusters were fitted" in report
    [result] = outcrop.open_project(tmp_path / "project.outcrop").results
    assert result.findings[0].headline == "Group of 1 and 7"
    with pytest.raises(OutcropError, match="cannot place new ones"):
        result.apply(outcrop.read(file))


def test_correlations_in_three_blocks_get_one_story_from_manifold():
    rng = np.random.default_rng(0)
    answers = np.repeat(rng.normal(size=(300, 3)), 4, axis=1) + 0.7 * rng.normal(size=(300, 12))
    cells = np.corrcoef(answers.T)
    centring = np.eye(12) - 1 / 12
    eigenvalues = np.linalg.eigvalsh(centring @ cells @ centring)[::-1]
    shares = eigenvalues[:2] / eigenvalues.sum()
    result = outcrop.fit_manifold(matrix(cells))
    assert result.summary.endswith(f"two axes show {shares.sum():.0%} of the variation.")
    assert [figure.key for figure in result.figures] == ["map"]
    assert [own.effect.value for own in result.findings] == pytest.approx(shares)
    for number, finding in enumerate(result.findings, 1):
        along = result.tables["Objects"][f"Axis {number}"].values
        ends = f"from {NAMES[along.argmin()]} to {NAMES[along.argmax()]}"
        assert finding.headline == f"Axis {number}: {ends}"


def test_the_gaps_are_advised_only_if_one_could_be_confirmed():
    points = np.random.default_rng(0).normal(size=(200, 2))
    points[:100] += 8
    distances = cdist(points, points)
    tables = unnamed(distances), unnamed(np.exp(-distances / 4)), matrix(DISTANCES)
    notices = [" ".join(outcrop.find_clusters(table).notices) for table in tables]
    assert ["Go by the gaps" in own for own in notices] == [True, False, False]


@pytest.mark.parametrize("name", ["clusters", "manifold"])
def test_the_reading_is_the_first_advanced_setting_and_is_named(name):
    analysis = next(own for own in ANALYSES.values() if own.name == name)
    declared = analysis.parameters.declarations().values()
    assert next(own.label for own in declared if own.advanced) == "The table holds"
    confusion = outcrop.read(resource("samples", "confusion.csv"))
    ordinary = matrix(np.random.default_rng(0).random((12, 12)), is_named=False)
    for table, is_named in [(matrix(DISTANCES), True), (confusion, True), (ordinary, False)]:
        assert ("The table holds" in " ".join(analysis.run(table).notices)) == is_named


@pytest.mark.parametrize("name", ["clusters", "manifold"])
def test_the_report_on_a_triangle_says_nothing_that_is_for_columns(qapp, tmp_path, name):
    file = tmp_path / "towns.csv"
    file.write_text("\n".join(map(",".join, [["Town", *NAMES], *printed("")])))
    assert main(["run", name, str(file), "--out", str(tmp_path / "out")]) == 0
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "the table holds: automatic" in report
    for words in ["is empty", "Distinct rows", "missing cells:", "categories:", "scaling:"]:
        assert words not in report


def test_overlapping_clusters_show_their_intensities_and_shared_members():
    cells = np.full((12, 12), 0.1)
    cells[:5, :5] += 0.5
    cells[4:8, 4:8] += 0.25
    np.fill_diagonal(cells, 1)
    result = outcrop.find_clusters(matrix(cells), method="overlapping")
    sizes = [own.size for own in result.findings]
    assert sizes == ["5 objects, intensity 0.5", "4 objects, intensity 0.25"]
    assert result.figures[0].layers[1].names[3:6] == ["Town D", "Town E (in 1, 2)", "Town F"]


@pytest.mark.slow
@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "jaccard"])
def test_the_distances_of_one_cloud_seldom_have_a_gap(metric):
    alarms = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        points = rng.random((200, 20)) < 0.4 if metric == "jaccard" else rng.normal(size=(200, 4))
        result = outcrop.find_clusters(unnamed(cdist(points, points, metric)))
        alarms += any(own.confirmed for own in result.findings)
    print(metric, alarms)
    assert alarms <= 10


@pytest.mark.slow
def test_how_often_distances_and_coordinates_agree():
    agreements = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        centres = rng.normal(scale=5, size=(rng.integers(2, 6), 4))
        points = rng.normal(rng.choice(centres, 120))
        points = (points - points.mean(axis=0)) / points.std(axis=0)
        tables = unnamed(cdist(points, points)), unnamed(points.T)
        first, second = (groups(outcrop.find_clusters(table).labels) for table in tables)
        agreements += first == second
    print(agreements)
    assert agreements >= 180
