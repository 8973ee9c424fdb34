"""FCS files whose keywords say more than the usual ones do, or contradict each other."""

import struct

import pytest

import outcrop
from outcrop import OutcropError
from tests.readers import specimens
from tests.readers.test_delimited import cells_of
from tests.readers.test_format_cases import other_reading, reading_of

EVENTS = [(1, 2, 3), (4, 5, 6)]
CELLS = {"FSC-A": [1, 4], "FL1-A": [2, 5], "FL2-A": [3, 6]}


def with_offsets(by_header=(0, 0), by_keywords=(0, 0), before=b"", after=b""):
    """Write the events between other bytes, with each pair of offsets wrong by so much."""
    data = struct.pack("<6f", *sum(EVENTS, ()))
    whole = specimens.fcs_of(before + data + after, EVENTS, BEGINDATA="B" * 8, ENDDATA="E" * 8)
    start = len(whole) - len(after) - len(data)
    true = (start, start + len(data) - 1)
    header, keywords = (
        [b"%08d" % (offset + error) for offset, error in zip(true, errors, strict=True)]
        for errors in (by_header, by_keywords)
    )
    whole = whole.replace(b"B" * 8, keywords[0]).replace(b"E" * 8, keywords[1])
    return whole[:26] + b"".join(header) + whole[42:]


@pytest.mark.parametrize("big_endian", [False, True])
def test_a_channel_may_have_its_own_data_type(write, big_endian):
    events = [(1.5, 512, 1 + 2**-40), (-2.0, 7, 3.0)]
    data = b"".join(struct.pack(">fHd" if big_endian else "<fHd", *event) for event in events)
    own = {"P2DATATYPE": "I", "P2B": 16, "P2R": 1024, "P2E": "4,1", "P3DATATYPE": "D", "P3B": 64}
    whole = specimens.fcs_of(data, events, big_endian=big_endian, version="3.2", **own)
    reading = reading_of(write(whole.replace(b"$MODE/L", b"NOTE/ab"), "t.fcs"))
    assert list(zip(*cells_of(reading.table).values(), strict=True)) == events
    assert list(reading.panel.log_scales) == ["FL1-A"]


@pytest.mark.parametrize(
    "faults",
    [
        {"by_header": (-1, -1), "after": bytes(30)},
        {"by_header": (2, 0), "after": bytes(30)},
        {"by_header": (-3, -3), "before": bytes(9), "after": b"00000000"},
        {"by_keywords": (-5, -5), "before": bytes(9)},
        {"by_keywords": (4000, 4000)},
        {"by_header": (-1, 0), "by_keywords": (-1, 0)},
    ],
)
def test_the_offsets_that_fit_are_used(write, faults):
    table = outcrop.read(write(with_offsets(**faults), "t.fcs"))
    assert cells_of(table) == CELLS
    assert "offsets disagree" in table.notices[0]


def test_offsets_that_fit_equally_well_are_refused(write):
    data = with_offsets(by_header=(1, 1), after=bytes(30))
    with pytest.raises(OutcropError, match="disagree on where the events start"):
        outcrop.read(write(data, "t.fcs"))


def test_end_offsets_that_are_all_one_too_far_do_no_harm(write):
    data = with_offsets(by_header=(0, 1), by_keywords=(0, 1), after=bytes(30))
    data = data[:18] + data[26:34] + data[26:]
    table = outcrop.read(write(data, "t.fcs"))
    assert (cells_of(table), len(table.notices)) == (CELLS, 1)


def test_each_data_set_can_be_chosen(write):
    first = specimens.fcs(EVENTS, NEXTDATA="N" * 8)
    first = first.replace(b"N" * 8, b"%08d" % len(first))
    path = write(first + specimens.fcs([(700,)], "I", 16, version="3.0"), "t.lmd")
    assert cells_of(outcrop.read(path)) == CELLS
    assert cells_of(other_reading(path, "2 data sets")) == {"FSC-A": [700]}
    assert "cannot be read" in outcrop.read(write(first, "t.fcs")).notices[0]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"SPILL": "2,FL1-A,APC-A,1,0.1,0,1"}, "also names “APC-A”"),
        ({"SPILLOVER": "2,FL1-A,2,1,0.1,0,1"}, "names one of them twice"),
        ({"SPILLOVER": "2,FL1-A,FL2-A,1,0.1,0"}, "is not a square of numbers"),
        ({"COMP": "2,1,-0.1,0,1"}, "old form ($COMP)"),
    ],
)
def test_a_spillover_matrix_that_cannot_be_used_is_pointed_out(write, keywords, words):
    reading = reading_of(write(specimens.fcs(EVENTS, **keywords), "t.fcs"))
    assert reading.panel.spillover == []
    assert words in reading.notes[0].text


@pytest.mark.parametrize("keywords", [{"SPILL": "1,APC-A,1"}, {"SPILL": 0}, {"COMP": "2,1,0,0,1"}])
def test_a_matrix_that_would_change_nothing_is_passed_over(write, keywords):
    assert len(outcrop.read(write(specimens.fcs(EVENTS, **keywords), "t.fcs")).notices) == 1


def test_a_matrix_may_name_channels_by_their_markers(write):
    data = specimens.fcs(EVENTS, SPILLOVER="2,CD8,FL1-A,1,0.1,0,1", P3S="CD8")
    assert reading_of(write(data, "t.fcs")).panel.spillover_channels == ["FL2-A", "FL1-A"]
