"""Describe on columns with labels, orders, scales and limits, and on a subset with a name."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.table import Table
from outcrop.table.scales import LogScale
from tests.analyses.survey import LIKENESS, numbers, survey
from tests.analyses.tables import records


def test_a_mean_on_a_log_scale_is_geometric_and_in_the_original_units():
    table = survey()
    rows = np.flatnonzero(table["vstat"].values == 2)
    result = outcrop.describe(table, ["hinct"], rows=rows)
    [record] = records(result.tables["Contributions"])
    assert record["Column"] == "hinct"
    mean = record["In the group"].removeprefix("geometric mean ").removesuffix(" EUR")
    assert float(mean) == pytest.approx(stats.gmean(table["hinct"].values[rows]), abs=0.5)


def test_both_means_on_a_bar_have_one_precision():
    values = [*[0.48, 1.48] * 10, *[-27.72, 32.28] * 10]
    result = outcrop.describe(Table([numbers("x", values)]), rows=range(20))
    assert result.figures[0].variant_for(0).names == ["x: mean 0.98 against 2.28"]


def test_ordered_groups_keep_their_order_and_their_columns_keep_names():
    result = outcrop.describe(survey(), ["agea", "nwspol"], by="ipfrule")
    groups = result.tables["Rules"]["Group"]
    assert [cell.rpartition(" = ")[2] for cell in groups.to_list()] == list(LIKENESS)
    assert result.references.findings_in(groups, 6).tolist() == list(range(6))
    assert result.new_columns[0].name == "Fits ipfrule = Very much like me"


def test_censored_cells_and_values_off_the_scale_are_counted():
    table = survey()
    change = numbers("d", np.arange(600) - 6, label="Change", scale=LogScale())
    notices = " ".join(outcrop.describe(table.extended([change]), by="vstat").notices)
    assert f"{table['cdbld'].censored().sum()} cells of Cadmium in blood" in notices
    assert "Too low for a log scale: 7 cells of Change." in notices
