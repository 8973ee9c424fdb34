"""A table split by rows and columns together, as in section 7.2 of the paper."""

import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from outcrop.cli import main
from outcrop.runtime.bundled import resource
from outcrop.table import CategoryColumn
from outcrop.table.metadata import ColumnMeta
from outcrop.table.scales import LogScale
from tests.analyses.tables import over_seeds, records, table_of

RNG = np.random.default_rng
MARKS = resource("samples", "marks.csv")
CHECKERBOARD = [[2, -2], [-2, 2]]
THREE_BY_THREE = [[9, 0, 3], [0, 6, 12], [15, 18, -6]]


def blocks_of(table, columns=None, **settings):
    return outcrop.decompose(table, columns, method="free", **settings)


def planted(rng, means, shape=(60, 12)):
    """Return shuffled blocks in noise of deviation 1, and the block of each cell."""
    down, across = (
        rng.permutation(np.arange(n) % k) for n, k in zip(shape, np.shape(means), strict=True)
    )
    blocks = down[:, None] * len(means[0]) + across
    return rng.normal(np.ravel(means)[blocks]), blocks


def cells_of(finding):
    return np.ix_(finding.rows, sorted(int(name[1:]) - 1 for name in finding.columns))


def are_recovered(result, blocks):
    found = [np.unique(blocks[cells_of(finding)]).tolist() for finding in result.findings]
    return sorted(found) == [[block] for block in np.unique(blocks)]


@pytest.mark.parametrize("means", [CHECKERBOARD, THREE_BY_THREE, [[0], [4]], [[0, 4]]])
def test_planted_blocks_are_recovered(means):
    values, blocks = planted(RNG(0), means)
    assert are_recovered(blocks_of(table_of(values)), blocks)


def test_the_first_split_is_the_best_of_all_by_equation_38():
    values, _ = planted(RNG(1), CHECKERBOARD, shape=(6, 4))

    def gain(down, across):
        (n1, n2), (m1, m2) = np.bincount(down), np.bincount(across)
        y = np.array([[values[down == k][:, across == j].mean() for j in (0, 1)] for k in (0, 1)])
        rows, columns = y @ [m1, m2] / 4, [n1, n2] @ y / 6
        interaction = y[0, 0] - y[0, 1] - y[1, 0] + y[1, 1]
        a, b = n1 * n2 / 6, m1 * m2 / 4
        return a * b * interaction**2 + a * 4 * np.ptp(rows) ** 2 + 6 * b * np.ptp(columns) ** 2

    def partitions(n):
        return [np.array(sides) for sides in itertools.product((0, 1), repeat=n)][1:-1]

    best = max(itertools.starmap(gain, itertools.product(partitions(6), partitions(4))))
    shares = blocks_of(table_of(values), n_pieces=4).tables["Blocks"]["% of scatter"].values
    assert shares.sum() / 100 == pytest.approx(best / (values.var() * values.size))


@settings(max_examples=20)
@given(
    st.integers(0, 10**6),
    st.integers(2, 9),
    st.integers(2, 6),
    st.integers(1, 60),
    st.sampled_from([1e-200, 1, 1e200]),
)
def test_blocks_tile_the_table_and_take_their_means(seed, n_rows, n_columns, n_pieces, unit):
    values = RNG(seed).integers(-3, 4, (n_rows, n_columns)).astype(float)
    values[:2] = [[0], [1]]
    result = blocks_of(table_of(values * unit), n_pieces=n_pieces, scaling="none")
    assert len(result.findings) <= n_pieces
    rebuilt = np.full(values.shape, np.nan)
    for finding, mean in zip(
        result.findings, result.tables["Blocks"]["Average"].values, strict=True
    ):
        assert np.isnan(rebuilt[cells_of(finding)]).all()
        assert mean / unit == pytest.approx(values[cells_of(finding)].mean(), abs=1e-9)
        rebuilt[cells_of(finding)] = mean / unit
    assert not np.isnan(rebuilt).any()
    if n_pieces >= values.size:
        assert rebuilt == pytest.approx(values)


def test_the_heat_map_keeps_planted_rows_and_columns_together():
    values, blocks = planted(RNG(0), THREE_BY_THREE)
    result = blocks_of(table_of(values))
    figure = result.figures[0]
    shown = blocks[figure.down][:, figure.across]
    assert np.count_nonzero(np.diff(shown[:, 0])) == np.count_nonzero(np.diff(shown[0])) == 2
    assert result.tables["Rows"]["Row"].to_list() == (figure.down + 1).tolist()
    assert result.tables["Columns"]["Column"].to_list() == [f"x{j + 1}" for j in figure.across]


def test_rows_and_columns_are_named_and_those_left_out_are_counted():
    table = table_of(
        {
            "site": ["Ash", "Gap", "Elm", "Oak", "Yew"],
            "lead": [9, None, 1, 9, 1],
            "salt": [1, 5, 3, 1, 3],
            "zinc": [9, 5, 1, 9, 1],
        }
    )
    result = blocks_of(table)
    first = result.findings[0]
    assert first.headline == "High lead and zinc in Ash and Oak"
    assert first.text == (
        "In 2 rows (50%), the mean of lead and zinc is 9.0, against 4.0 for the whole table. "
        "The rows are Ash and Oak."
    )
    assert first.rows.tolist() == [0, 3]
    assert result.provenance.rows_left_out == {"no lead": 1}
    listed = {row["Name"]: row["Blocks"].split(", ") for row in records(result.tables["Rows"])}
    assert {name for name, blocks in listed.items() if "1" in blocks} == {"Ash", "Oak"}


def test_columns_in_different_units_are_standardised():
    values, blocks = planted(RNG(0), CHECKERBOARD)
    result = blocks_of(table_of(values * np.geomspace(1, 1e4, 12)))
    assert are_recovered(result, blocks)
    z_scores = (values - values.mean(axis=0)) / values.std(axis=0)
    first = result.findings[0]
    assert first.effect.value == pytest.approx(z_scores[cells_of(first)].mean())


def test_answers_are_worded_by_their_labels_and_logarithms_by_geometric_means():
    codes = np.repeat([[0, 2], [2, 0]], 10, axis=0).astype(np.int32)
    levels, meta = ("agree", "unsure", "disagree"), ColumnMeta(is_ordered=True)
    answers = [CategoryColumn(name, codes[:, j], levels, meta=meta) for j, name in enumerate("ab")]
    headlines = [finding.headline for finding in blocks_of(outcrop.Table(answers)).findings]
    assert "Towards “agree” on a in 10 rows" in headlines

    table = table_of(10.0**codes)
    table = table.with_columns(own.with_meta(scale=LogScale()) for own in table.columns)
    texts = [finding.text for finding in blocks_of(table).findings]
    assert any("geometric mean of x1 is 100, against 10" in text for text in texts)


def test_new_rows_join_the_blocks_of_their_kind():
    values, blocks = planted(RNG(0), THREE_BY_THREE, shape=(90, 12))
    result = blocks_of(table_of(values[:60]))
    values[-1, 0] = np.nan
    applied = result.apply(table_of(values))
    for number, finding in enumerate(result.findings, 1):
        is_alike = blocks[:-1, 0] == blocks[finding.rows[0], 0]
        assert (
            applied[f"In block {number}"].to_list()[:-1] == np.where(is_alike, "yes", "no").tolist()
        )
    assert applied["Block"].to_list()[-1] is None
    assert applied.notices == ["No block for 1 row with a cell that is missing or unusable."]


def test_with_defaults_a_table_is_a_signal_and_the_way_to_blocks_is_told():
    result = outcrop.decompose(outcrop.read(MARKS))
    assert result.findings[0].kind == "segment"
    assert any("“Rows and columns”" in notice for notice in result.notices)


def test_the_command_writes_the_heat_map(qapp, tmp_path):
    arguments = ["run", "multiresolution", str(MARKS), "--method", "free", "--out", str(tmp_path)]
    assert main(arguments) == 0
    assert len(json.loads((tmp_path / "result.json").read_text("utf-8"))["findings"]) == 9
    assert (tmp_path / "heat-map.png").exists()


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        ({"a": [1, 5, 2], "b": [3, 3, 3]}, {}, r"two or more columns.*b \(constant\)"),
        ({"a": [1, 5, 2], "b": [3, 1, 3], "t": [1, 2, 3]}, {"order_by": "t"}, "its own order"),
    ],
)
def test_what_cannot_be_split_is_explained(columns, settings, words):
    with pytest.raises(OutcropError, match=words):
        blocks_of(table_of(columns), **settings)


@pytest.mark.slow
@pytest.mark.parametrize("means", [CHECKERBOARD, THREE_BY_THREE])
def test_how_often_planted_blocks_are_recovered(means):
    def recovers(rng, _):
        values, blocks = planted(rng, means)
        return are_recovered(blocks_of(table_of(values)), blocks)

    print(rate := over_seeds(recovers).mean())
    assert rate >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(10, 4), (60, 12), (500, 3)])
def test_noise_seldom_has_blocks(shape):
    def has_blocks(rng, _):
        return len(blocks_of(table_of(rng.normal(size=shape))).findings) > 1

    print(rate := over_seeds(has_blocks).mean())
    assert rate <= 0.05
