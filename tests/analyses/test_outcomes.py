import pytest

from outcrop import Table
from outcrop.declaration.inputs import ColumnNeeds
from outcrop.declaration.outcomes import read_outcome
from outcrop.declaration.parameters import ColumnValue
from outcrop.errors import OutcropError

EVENT = ColumnValue(default=None, of="outcome", label="", help="")


def read(cells, event=None, days=None, **meta):
    table = Table.from_columns({"status": cells} | ({"days": days} if days else {}))
    table = table.replacing(table["status"].with_meta(**meta))
    inputs = ColumnNeeds.anything().choose("Test", table, None, {})
    return read_outcome(inputs, "status", EVENT.checked("event", event), days and "days")


@pytest.mark.parametrize("event", [2, 2.0, "2", "2.0", "died", "Died"])
def test_the_event_is_named_by_its_code_or_its_label(event):
    outcome = read([0, 2, 1, 2, None], event, level_labels={"2": "died"})
    assert (outcome.kind, outcome.title) == ("yes/no", "death")
    assert outcome.values.tolist() == [0, 1, 0, 1]


def test_a_labelled_category_is_also_named_by_its_code_in_the_file():
    outcome = read(["alive", "gone", "alive"], 2, level_codes={"alive": 1, "gone": 2})
    assert outcome.event == "gone"


@pytest.mark.parametrize(
    ("cells", "event"),
    [
        ([0, 1, 1], "1"),
        ([1, 2, 2], "2"),
        (["no", "yes", "yes"], "yes"),
        (["died", "died", "survived"], "died"),
        (["left", "stayed", "stayed"], "left"),
    ],
)
def test_of_two_values_one_is_taken_as_the_event_and_that_is_said(cells, event):
    outcome = read(cells)
    assert outcome.event == event
    assert f"“{event}”" in outcome.notices[0]


def test_more_numbers_than_two_are_a_quantity():
    assert read([1, 5, 2.5]).kind == "number"


@pytest.mark.parametrize(
    ("cells", "event", "days", "message"),
    [
        ([1, 1, 1], None, None, "only one value"),
        ([1, 1, 1], 1, None, "only one value"),
        ([0, 0, 0], None, [1, 2, 3], "no events"),
        ([0, 1, 1], 2, [1, 2, 3], "no events"),
        ([0, 1, 2], None, [1, 2, 3], "Choose which of them is the event"),
        ([0, 1, 1], 1, [1, -2, 3], "1 negative time"),
        ([0, 1, 1], 1, ["a", "b", "a"], "length of time"),
    ],
)
def test_an_unusable_outcome_is_refused_with_its_cause(cells, event, days, message):
    with pytest.raises(OutcropError, match=message):
        read(cells, event, days)


def test_times_are_worded_and_rounded_in_years_where_the_unit_is_known():
    outcome = read([0, 1, 0, 0], 1, [2000, 300, 2500, 3000])
    assert outcome.round_time() == 1826
    assert outcome.round_time(latest=200) == 200
    assert [outcome.time_in_words(time) for time in (1826, 90)] == ["5 years", "90 days"]
