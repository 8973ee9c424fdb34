"""A project's results and steps under a design that was detected."""

import numpy as np
import pytest

from outcrop.catalogue import ANALYSES
from outcrop.project import edits
from outcrop.project.document import Document
from outcrop.project.entry import Request
from outcrop.project.steps_file import as_data, from_data
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from outcrop.sampling.detection import sampling_of
from outcrop.table.design import Design
from tests.visits import write_visits

DETECTED = Design(subject="id", time="day", is_detected=True)


@pytest.fixture
def document(tmp_path):
    return Document.read(Source.of(write_visits(tmp_path)), Options(), Progress())


def test_a_part_follows_the_design_of_the_whole_table(document):
    rows = document.rows.narrowed(np.arange(12))
    assert sampling_of(document.table_of(rows)).is_simple  # three subjects are too few to detect
    entry = Request(ANALYSES["manifold"], ["a", "b"], {}, rows=rows).run(document, Progress())
    assert entry.result.provenance.design == DETECTED


def test_a_change_in_a_detected_column_outdates_a_result(document):
    entry = Request(ANALYSES["manifold"], ["a", "b"], {}).run(document, Progress())
    assert entry.is_up_to_date(document.edited([edits.Remove("c")], Progress()))
    assert not entry.is_up_to_date(document.edited([edits.Remove("id")], Progress()))


def test_only_a_released_step_that_keeps_columns_takes_the_rows_as_independent(document):
    today = edits.KeepColumns("manifold", ["a", "b"], {}, seed=0)
    released = {"edit": "keep-columns", "analysis": "manifold", "columns": ["a", "b"]}

    def design_under(data):
        return from_data(data).apply(document.table).fitted.result.provenance.design

    assert design_under(as_data(today)) == DETECTED
    assert design_under(released | {"settings": {}, "seed": 0}) == Design()
