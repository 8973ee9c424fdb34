"""Codes, scores of answers and rules on ordered answers, in words."""

import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.project.edits.rowwise import CentreRows


def test_labelled_codes_are_not_worded_as_a_scale():
    rng = np.random.default_rng(0)
    is_ill = np.arange(200) < 100
    status = np.where(is_ill, rng.integers(1, 3, 200), 0)
    table = Table.from_columns({"status": status, "bili": rng.normal(6 * is_ill)})
    labels = {"0": "alive", "1": "transplant", "2": "died"}
    table = table.replacing(table["status"].with_meta(level_labels=labels))
    result = outcrop.find_clusters(table, n_clusters=2)
    assert any("status: “transplant” or “died”" in own.headline for own in result.findings)
    assert any("labelled codes of status as amounts" in notice for notice in result.notices)


def test_values_of_a_survey_raw_and_centred(outside_data):
    survey = outcrop.read(outside_data / "real" / "ess9_germany.sav")
    names = [column.name for column in survey.columns]
    items = names[names.index("ipcrtiv") : names.index("impfun") + 1]
    survey = survey.with_columns(survey[name] for name in items)
    ruled = outcrop.find_clusters(survey, method="conceptual", n_clusters=4).findings[0]
    assert "; and Important to" in ruled.rule

    centred = CentreRows(items, reverses=True).apply(survey).table
    result = outcrop.find_clusters(centred, [f"{name} centred" for name in items])
    for rule in result.tables["Rules"]["Rule"].to_list():
        assert rule.count("(higher is nearer “Very much like me”)") == 1
    for finding in result.findings:
        assert finding.headline.startswith(("Towards “Very much like me”: Imp", "Away from “Very"))
        assert finding.statement.count("Very much like me") == 1
        assert finding.statement.count("centred") == 1
        assert len(finding.details) < 560


@pytest.mark.parametrize("method", ["k-means", "overlapping"])
def test_only_clusters_that_are_tested_point_to_the_gaps(labelled, method):
    notices = " ".join(outcrop.find_clusters(labelled("iris")[0], method=method).notices)
    assert ("Go by the gaps" in notices) != ("not tested for gaps" in notices)
