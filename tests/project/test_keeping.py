"""Keeping some of a result's columns, for the whole table or for a part of it."""

import numpy as np
import pytest

from outcrop.catalogue import ANALYSES
from outcrop.errors import OutcropError
from outcrop.project.document import Document
from outcrop.project.entry import Request
from outcrop.project.steps_file import as_data, from_data
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress

MEASURES = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]


@pytest.fixture(scope="module")
def penguins():
    return Document.read(Source.of(resource("samples", "penguins.csv")), Options(), Progress())


def found(document, analysis, rows=None, **settings):
    return Request(ANALYSES[analysis], MEASURES, settings, rows=rows).run(document, Progress())


def added(before, after):
    return after.names[len(before.columns) :]


def test_exactly_the_given_columns_are_kept_and_replayed(penguins):
    entry = found(penguins, "manifold", n_components=2)
    second = entry.result.new_columns[1]
    kept = penguins.keeping(entry.result, [second])
    replayed = from_data(as_data(kept.edits[0])).apply(penguins.table).table
    placed = kept.edits[0].apply(penguins.table.take(slice(50))).table
    for table in (kept.table, replayed, placed):
        assert added(penguins.table, table) == [second.name]
    assert replayed[second.name].to_list() == second.to_list()


def test_kept_groups_are_found_again_from_a_file_of_steps(penguins):
    entry = found(penguins, "clusters", n_clusters=3)
    [edit] = penguins.keeping(entry.result, [entry.groups]).edits
    replayed = from_data(as_data(edit)).apply(penguins.table).table
    assert edit.describe() == "Keep the groups found by Clusters"
    assert added(penguins.table, replayed) == ["Clusters group"]
    assert np.array_equal(replayed["Clusters group"].values, entry.result.labels)


def test_rows_outside_a_result_get_missing_cells(penguins):
    positions = np.arange(1, 344, 2)
    part = penguins.rows.narrowed(positions)
    entry = found(penguins, "clusters", part, n_clusters=2)
    kept = penguins.keeping(entry.result, [*entry.new_columns, entry.groups], part, "Odd")
    expected = np.full(344, -1)
    expected[positions] = entry.result.labels
    assert np.array_equal(kept.table["Clusters group"].values, expected)
    assert np.array_equal(np.nan_to_num(kept.table["Cluster"].values) - 1, expected)

    [edit] = kept.edits
    again = edit.afresh(positions).apply(penguins.table).table
    assert np.array_equal(again["Clusters group"].values, expected)
    with pytest.raises(OutcropError, match="within Odd, which this table lacks"):
        edit.afresh().apply(penguins.table)
