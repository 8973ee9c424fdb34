import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

import outcrop
from outcrop import OutcropError
from tests.analyses.tables import over_seeds, records, table_of

STARTS, LEVELS = [0, 200, 350, 380, 700], [0, 3, 1, 4, 2.5]


def stepped(rng):
    return rng.normal(np.repeat(LEVELS, np.diff([*STARTS, 1000])))


def starts_of(result):
    return [finding.rows[0] for finding in result.findings]


def test_planted_steps_are_found_and_beat_the_halves():
    table = table_of({"y": stepped(np.random.default_rng(0))})
    result = outcrop.decompose(table)
    assert starts_of(result) == pytest.approx(STARTS, abs=5)
    haar = outcrop.decompose(table, method="halves")
    assert all(start % 125 in (0, 63) for start in starts_of(haar))
    errors = [np.std(table["y"].values - r.apply(table)["y level"].values) for r in (result, haar)]
    assert errors[0] < 1.05 < errors[1]


def test_a_short_stretch_in_a_long_signal_is_found():
    values = np.random.default_rng(0).normal(size=100_000)
    values[61_000:61_030] += 3
    assert starts_of(outcrop.decompose(table_of({"y": values}))) == pytest.approx(
        [0, 61_000, 61_030], abs=2
    )


@settings(max_examples=30)
@given(
    st.lists(st.integers(-3, 3), min_size=2, max_size=40).filter(lambda cells: len(set(cells)) > 1),
    st.sampled_from([(0.1, 0), (1e300, 0), (1e-300, 0), (1e-3, 1e9)]),
    st.sampled_from(["best", "halves"]),
)
def test_full_reconstruction_is_exact(cells, scale, method):
    table = table_of({"y": np.array(cells) * scale[0] + scale[1]})
    result = outcrop.decompose(table, n_pieces=len(cells), method=method)
    assert result.apply(table)["y level"].to_list() == table["y"].to_list()


@pytest.mark.parametrize("name", ["Adaptive", "Haar"])
def test_the_first_average_and_the_differences_rebuild_every_layer(name):
    values = np.random.default_rng(1).normal(size=37)
    rebuilt = np.full(37, values.mean())
    for split in records(
        outcrop.decompose(table_of({"y": values}), n_pieces=37).tables[f"{name} splits"]
    ):
        start, stop, n_first = (
            int(split["From"]) - 1,
            int(split["To"]),
            int(split["Rows in the first part"]),
        )
        assert rebuilt[start] == pytest.approx(split["Average"], abs=1e-12)
        rebuilt[start : start + n_first] += split["Difference"] * (1 - n_first / split["Rows"])
        rebuilt[start + n_first : stop] -= split["Difference"] * n_first / split["Rows"]
    assert rebuilt == pytest.approx(values, abs=1e-12)


def test_with_defaults_the_differences_rebuild_the_levels():
    table = table_of({"y": stepped(np.random.default_rng(0))})
    result = outcrop.decompose(table)
    rebuilt = np.full(table.n_rows, table["y"].values.mean())
    for split in records(result.tables["Adaptive splits"])[: len(result.findings) - 1]:
        start, stop = int(split["From"]) - 1, int(split["To"])
        n_first = int(split["Rows in the first part"])
        rebuilt[start:stop] -= split["Difference"] * n_first / split["Rows"]
        rebuilt[start : start + n_first] += split["Difference"]
    assert rebuilt == pytest.approx(result.apply(table)["y level"].values)
    assert len(np.unique(rebuilt)) == len(STARTS)


def test_rows_are_ordered_counted_and_placed():
    days = np.datetime64("2020-01-01") + np.random.default_rng(0).permutation(40)
    sales = np.where(days < np.datetime64("2020-01-11"), 5.0, 9.0)
    sales[days == np.datetime64("2020-01-20")] = np.nan
    result = outcrop.decompose(table_of({"day": days, "sales": sales}), ["day", "sales"])
    assert [finding.text for finding in result.findings] == [
        "From day 2020-01-01 to 2020-01-10, sales has a mean of 5: 10 rows (26%).",
        "From day 2020-01-11 to 2020-02-09, sales has a mean of 9.0, up by 4.0: 29 rows (74%).",
    ]
    assert result.labels.tolist() == np.select([sales == 5, sales == 9], [0, 1], -1).tolist()
    assert result.provenance.rows_left_out == {"no sales": 1}
    later = table_of({"day": np.array(["2020-01-20", "2021-01-01"], "datetime64[D]")})
    assert result.apply(later)["sales level"].to_list() == [9, None]


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        ({"y": [1, 1, 1]}, {}, r"y \(constant\)"),
        ({"y": list("abab")}, {}, "needs a column of numbers"),
        ({"y": [1, 5, 2]}, {"method": "free"}, "for pictures"),
        ({"y": [1, 5, 2], "t": list("aab")}, {"order_by": "t"}, "ordered by numbers or dates"),
    ],
)
def test_what_cannot_be_split_is_explained(columns, settings, words):
    with pytest.raises(OutcropError, match=words):
        outcrop.decompose(table_of(columns), **settings)


@pytest.mark.slow
def test_how_often_planted_steps_are_found():
    def finds(rng, _):
        return starts_of(outcrop.decompose(table_of({"y": stepped(rng)}))) == pytest.approx(
            STARTS, abs=10
        )

    rate = over_seeds(finds).mean()
    print(f"All four steps and no other: {rate:.1%}")
    assert rate >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "noise"),
    [
        ("normal", lambda rng: rng.normal(size=500)),
        ("long tails", lambda rng: rng.standard_t(3, 500)),
        ("drifting", lambda rng: lfilter([1], [1, -0.7], rng.normal(size=500))),
    ],
)
def test_noise_seldom_has_a_step(kind, noise):
    rate = over_seeds(
        lambda rng, _: len(outcrop.decompose(table_of({"y": noise(rng)})).findings) > 1
    ).mean()
    print(f"{kind}: {rate:.1%}")
    assert rate <= 0.06
