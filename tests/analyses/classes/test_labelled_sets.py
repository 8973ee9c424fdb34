"""Classes on sets that are not bundled. docs/methods/classes.md quotes what these print."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import outcrop

pytestmark = pytest.mark.slow

NOISE = 0
RECOVERED = 0.75  # a Jaccard index


def labelled_shapes(folder):
    """Yield each set's name, its table of points, and its accepted labellings."""
    for path in sorted((folder / "shapes").glob("*.csv")):
        table = outcrop.read(path)
        labellings = [table[name].values for name in table.names if name.startswith("label")]
        points = {name: table[name].values for name in table.names if name.startswith("x")}
        yield path.stem, outcrop.Table.from_columns(points), labellings


def index_of(labels, truth):
    return adjusted_rand_score(truth[truth != NOISE], labels[truth != NOISE])


def recovered(result, truth):
    """Return the findings that match a true group, on the rows that are not noise."""

    def jaccard(finding, group):
        inside = truth[finding.rows]
        return np.sum(inside == group) / (
            np.sum(truth == group) + np.sum((inside != group) & (inside != NOISE))
        )

    groups = np.unique(truth[truth != NOISE])
    return [f for f in result.findings if max(jaccard(f, group) for group in groups) >= RECOVERED]


def halves(values):
    """The joining was tuned on the sets at even places in the alphabet."""
    return f"tuning half {np.mean(values[::2]):.3f}, other half {np.mean(values[1::2]):.3f}"


def test_shapes_without_their_count(outside_data):
    indices = []
    confirmed = []
    for name, table, labellings in labelled_shapes(outside_data):
        result = outcrop.find_classes(table)
        truth = max(labellings, key=lambda truth: index_of(result.labels, truth))
        indices.append(index_of(result.labels, truth))
        own = [finding.confirmed for finding in recovered(result, truth)]
        confirmed += own
        print(f"\n{name}: {indices[-1]:.2f}, {sum(own)} of {len(own)} confirmed", end="")
    print(f"\nNot told: {halves(indices)}; {sum(confirmed)} of {len(confirmed)} confirmed")
    assert np.mean(indices) >= 0.78
    assert np.mean(confirmed) >= 0.8


def test_shapes_with_their_count(outside_data):
    def told(table, truth):
        n_classes = len(np.unique(truth[truth != NOISE]))
        return index_of(outcrop.find_classes(table, n_classes=n_classes).labels, truth)

    indices = [
        max(told(table, truth) for truth in labellings)
        for _, table, labellings in labelled_shapes(outside_data)
    ]
    print(f"\nTold: {halves(indices)}")
    assert np.mean(indices) >= 0.82


def test_a_survey_and_soils_give_usable_groups(outside_data):
    survey = outcrop.read(outside_data / "real/ess9_germany.sav")
    items = survey.names[survey.names.index("ipcrtiv") : survey.names.index("impfun") + 1]
    soils = outcrop.read(outside_data / "real/usgs_soils.xls")
    symbols = "As", "Bi", "Cd", "Cu", "Hg", "Mo", "Pb", "Sb", "Zn"
    elements = [f"Top5_{symbol} (mg/kg)" for symbol in symbols]

    for table, columns in [(survey, items), (soils, elements)]:
        result = outcrop.find_classes(table, columns, stability=True)
        shares = [finding.effect.value for finding in result.findings]
        stabilities = [finding.stability for finding in result.findings]
        print(f"\n{result.summary} {np.round(shares, 2)} {np.round(stabilities, 2)}")
        assert sum(share >= 0.05 for share in shares) >= 3


def test_a_few_bright_cells_are_confirmed(outside_data):
    cells = outcrop.read(outside_data / "formats/attune_fcs31.fcs")
    is_bright = cells["BL1-A"].values > 30_000

    for columns in (["BL1-A"], ["BL1-A", "YL2-A"], ["FSC-A", "SSC-A", "BL1-A"], None):
        findings = outcrop.find_classes(cells, columns).findings
        best = max(findings, key=lambda finding: is_bright[finding.rows].sum())
        print(f"\n{columns}: {len(best.rows)} cells for {is_bright.sum()}, p = {best.p_value}")
        assert is_bright[best.rows].mean() > 0.5
        assert best.confirmed
