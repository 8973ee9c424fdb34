"""Regions' corrections: for the cells of a box, the leaves, the groups and the held-out boxes."""

import math

import numpy as np
import pytest
from scipy import stats

import outcrop
from tests.analyses.regions import reference
from tests.analyses.tables import records, table_of


def n_leaves(values, significance):
    result = outcrop.find_regions(table_of({"x": values}), significance=significance, strays="keep")
    return result.tables["Density"].n_rows


def ends_of(values):
    margin = np.diff(values).min() / 2
    return values[0] - margin, values[-1] + margin


def least_tail(values, ends, grid_sizes):
    """The smallest binomial tail, upper or lower, of any cell of these grids."""
    tails = []
    for size in grid_sizes:
        edges = np.r_[ends[0], reference.equal_count_cuts(values, size), ends[1]]
        counts, _ = np.histogram(values, edges)
        null = stats.binom(len(values), np.diff(edges) / np.ptp(edges))
        tails += [*null.sf(counts - 1), *null.cdf(counts)]
    return min(tails)


@pytest.mark.parametrize(("n_rows", "grid_sizes"), [(12, [2]), (16, [2, 3]), (20, [2, 3, 4])])
def test_dividing_a_box_is_corrected_for_both_tails_of_every_cell(n_rows, grid_sizes):
    values = np.linspace(0, 1, n_rows) ** 3
    n_tests = 2 * sum(grid_sizes)
    corrected = n_tests * least_tail(values, ends_of(values), grid_sizes)

    assert n_leaves(values, significance=0.999 * corrected) == 1
    assert n_leaves(values, significance=1.001 * corrected) > 1


def test_a_smaller_box_has_its_rows_share_of_the_significance():
    uneven_half = np.linspace(0, 1, 12) ** 3
    even_half = np.linspace(1.1, 100, 12)
    values = np.r_[uneven_half, even_half]
    ends = ends_of(values)[0], (uneven_half[-1] + even_half[0]) / 2
    n_tests = 2 * 2  # both tails of two cells
    corrected = n_tests * least_tail(uneven_half, ends, [2]) * len(values) / len(uneven_half)

    assert n_leaves(values, significance=0.999 * corrected) == 2
    assert n_leaves(values, significance=1.001 * corrected) == 3


def noisy_diagonal(rng):
    along = rng.random((300, 1))
    return rng.normal(along, 0.05, (300, 2))


def corrected_leaves(rows, side):
    """The p-values, ascending, of the leaves that pass Benjamini and Hochberg's rule."""
    leaves = reference.leaves(rows)
    counts = np.array([len(members) for members, _ in leaves])
    null = stats.binom(len(rows), [share for _, share in leaves])
    tails = null.sf(counts - 1) if side == "Dense" else null.cdf(counts)
    p_values = 2 * stats.false_discovery_control(tails)
    return np.sort(p_values[p_values <= reference.ALPHA])


@pytest.mark.parametrize("side", ["Dense", "Sparse"])
def test_leaves_are_corrected_for_both_sides_and_all_the_leaves(side):
    rows = noisy_diagonal(np.random.default_rng(0))

    regions = outcrop.find_regions(table_of(rows)).tables[f"{side} regions"]

    assert regions.n_rows > 1
    assert np.sort(regions["p-value"].values) / corrected_leaves(rows, side) == pytest.approx(1)


@pytest.mark.parametrize("n_groups", [2, 3])
def test_regions_by_group_are_corrected_for_the_groups_with_or_without_events(n_groups):
    rng = np.random.default_rng(0)
    uneven = noisy_diagonal(rng)
    lattice = np.indices((15, 20)).reshape(2, -1).T
    x, y = np.vstack([uneven, *[lattice] * (n_groups - 1)]).T
    group = np.repeat(list("abc")[:n_groups], len(uneven))

    result = outcrop.find_regions(table_of({"x": x, "y": y, "group": group}), by="group")

    own = corrected_leaves(uneven, "Dense")
    events = result.findings[: len(own)]
    assert [finding.p_value for finding in events] / own == pytest.approx(n_groups)
    assert [finding.confirmed for finding in events] == list(n_groups * own <= reference.ALPHA)


@pytest.mark.parametrize("n_planted", [1, 3])
def test_boxes_are_corrected_for_the_number_tested(n_planted):
    """Each pair of columns has `rare` in the same rows, so a box's margins equal its count."""
    rng = np.random.default_rng(0)
    n_rows = 600
    columns = {}
    for pair in range(n_planted):
        is_rare = rng.permutation(n_rows) < 30
        for side in "ab":
            columns[f"{side}{pair}"] = np.where(is_rare, "rare", rng.choice(list("uv"), n_rows))

    result = outcrop.find_regions(table_of(columns), baseline="independent")

    assert f"tested {n_planted} possible region" in result.notices[0]
    boxes = records(result.tables["Dense regions"])
    assert len(boxes) == n_planted
    for box, finding in zip(boxes, result.findings, strict=True):
        own = 1 / math.comb(n_rows // 2, int(box["Held-out rows"]))
        assert finding.p_value / own == pytest.approx(n_planted)
