import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outcrop import Table
from outcrop.table import CategoryColumn, NumberColumn
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import DetectionLimits
from outcrop.table.scales import ArcsinhScale, LogScale
from outcrop.table.vocabulary import RowNoun, Vocabulary


def number(name, **meta):
    return NumberColumn(name, np.array([1.0, 10, 100])).with_meta(**meta)


WORDS = Vocabulary(
    [
        number("as", label="Arsenic", unit="mg/kg"),
        number("q1", label="Age"),
        number("q2", label="Age"),
        number("seat row"),
    ],
    RowNoun("event", "events"),
)


@pytest.mark.parametrize(
    ("text", "worded"),
    [
        ("1 row and 12 rows", "1 event and 12 events"),
        ("A row is a row. Rows vary.", "An event is an event. Events vary."),
        ("3 rows have high seat row", "3 events have high seat row"),
        ("Narrow arrows grow", "Narrow arrows grow"),
        ("The subset “Front rows” has 2 rows", "The subset “Front rows” has 2 events"),
        ("Merged the rows and columns", "Merged the rows and columns"),
    ],
)
def test_the_word_for_a_row_replaces_only_ours(text, worded):
    assert WORDS.sentence(text) == worded


def test_names_become_distinct_labels_with_their_units():
    texts = ["as", "as (log scale)", "q1", "q2", "other", "other (log scale)"]
    assert list(map(WORDS.heading, texts)) == [
        "Arsenic (mg/kg)",
        "Arsenic (mg/kg) (log scale)",
        "Age (q1)",
        "Age (q2)",
        "other",
        "other (log scale)",
    ]


def test_a_table_gets_labels_in_its_headings_and_cells():
    table = WORDS.table(Table.from_columns({"Column": ["as", "q1"], "as": [1, 2], "Rows": [3, 4]}))
    assert table.names == ["Column", "Arsenic (mg/kg)", "Events"]
    assert table["Column"].to_list() == ["Arsenic (mg/kg)", "Age (q1)"]


@given(st.floats(1e-6, 1e9), st.sampled_from([LogScale(), LogScale(-3), ArcsinhScale(150)]))
def test_a_measure_gives_back_its_value(value, scale):
    column = NumberColumn("x", np.array([value])).with_meta(scale=scale)
    measurement = Measurement.of(column)
    [measure] = measurement.measures_in(Table([column]))
    assert measurement.original(measure) == pytest.approx(value, rel=1e-9, abs=1e-12)


def test_new_rows_are_ranked_by_the_order_that_was_analysed():
    analysed = CategoryColumn("x", np.arange(3, dtype=np.int32), ("low", "mid", "high"))
    measurement = Measurement.of(analysed.with_meta(is_ordered=True))
    later = Table.from_columns({"x": ["high", "low", "new", None]})
    np.testing.assert_array_equal(measurement.measures_in(later), [3, 1, np.nan, np.nan])


def test_censored_cells_are_shown_substituted_and_ranked():
    limits = DetectionLimits(
        np.array([-1, 0, -1, 1, 0], np.int8), np.array([4, np.nan, 1, 5, np.nan])
    )
    column = NumberColumn("x", np.array([np.nan, 1, np.nan, np.nan, 9])).with_meta(limits=limits)
    assert [column.format_cell(row) for row in range(5)] == ["<4", "1", "<1", ">5", "9"]
    assert column.as_numbers().tolist() == [2, 1, 0.5, 5, 9]
    assert np.unique(column.for_ranks(), return_inverse=True)[1].tolist() == [0, 1, 0, 3, 2]
    assert not column.n_missing


def test_a_logarithm_of_a_censored_cell_is_that_of_its_substitute():
    limits = DetectionLimits(np.array([-1, 1], np.int8), np.array([10.0, 100]))
    logs = limits.transformed(np.log10).take(slice(None))
    assert logs.to_list() == [("<", 1), (">", 2)]
    assert logs.substituted_in(np.full(2, np.nan)) == pytest.approx([np.log10(5), 2])
