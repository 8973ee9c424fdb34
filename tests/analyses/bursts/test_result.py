"""What Bursts finds, how it says it, and what it refuses."""

import json
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop.cli import main
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import FULL_PAGE
from tests.analyses.bursts.catalogues import (
    RENO,
    background,
    by_day,
    dates,
    in_order_of_time,
    is_found,
    table_of,
    usgs,
    with_a_swarm,
)
from tests.plots.reading import Svg

SWARM = np.arange(25)


def line_of(result, index=0):
    return {own.name: own.to_list()[index] for own in result.tables["Bursts"].columns}


def confirmed(result):
    return [own for own in result.findings if own.confirmed]


def test_a_swarm_is_told_from_a_place_that_is_always_busy():
    columns = with_a_swarm()
    magnitudes = np.linspace(2, 1, 1_025)
    magnitudes[7] = 4.4
    result = outcrop.find_bursts(table_of(**columns, mag=magnitudes))
    [burst] = result.findings
    times = columns["time"]
    start, end = times[SWARM].min(), times[SWARM].max()
    expected = 25 * np.mean((start <= times) & (times <= end))
    assert burst.confirmed
    observed, usual = burst.figure.series
    assert observed.y[-1] == usual.y[-1] == 25
    assert np.all(observed.y[observed.x < 0] == 0)
    assert burst.rows.tolist() == SWARM.tolist()
    assert burst.effect.value == pytest.approx(25 / expected)
    assert burst.headline == "12 km S of Reno: burst on 14 Mar 2024"
    n_before = np.count_nonzero(times[SWARM] < times[7])
    assert f"The largest mag, 4.4, came after {n_before} of the others" in burst.text
    line = line_of(result)
    assert (line["Longitude"], line["Latitude"]) == pytest.approx(RENO, abs=0.005)
    east = (columns["lon"][SWARM] - line["Longitude"]) * np.cos(np.radians(RENO[1]))
    kilometres = 111.195 * np.hypot(east, columns["lat"][SWARM] - line["Latitude"])
    assert line["Radius, km"] == pytest.approx(np.sort(kilometres)[22], rel=1e-3)
    assert [line["Start"], line["End"], line["Time of the largest"]] == [start, end, times[7]]
    assert [line["Observed"], line["Expected"]] == pytest.approx([25, expected])


def test_the_leaders_of_a_month_of_earthquakes(outside_data):
    result = outcrop.find_bursts(usgs(outside_data))
    leaders = {
        "Reno, Nevada": (-119.78, 39.43, 23),
        "Lakeview, Oregon": (-119.59, 41.88, 24),
        "Amahai, Indonesia": (129.59, -4.1, 9),
        "Challis, Idaho": (-114.24, 44.53, 8),
    }
    for index, (name, (longitude, latitude, day)) in enumerate(leaders.items()):
        line = line_of(result, index)
        assert line["Place"].endswith(name)
        assert [line["Longitude"], line["Latitude"]] == pytest.approx(
            [longitude, latitude], abs=0.05
        )
        assert (line["Start"].day, line["Confirmed"]) == (day, "yes")
    assert line_of(result)["End"].replace(second=0, microsecond=0) == datetime(2015, 12, 24, 8, 12)
    assert line_of(result)["Radius, km"] < 2


@pytest.mark.parametrize("centre", [(180, -17), (0, 0), (40, 89.99)])
def test_a_swarm_is_whole_across_the_date_line_and_at_a_pole(centre):
    columns = with_a_swarm(centre=centre)
    columns["lon"] = (columns["lon"] + 180) % 360 - 180
    columns["lat"] = np.minimum(columns["lat"], 90)
    result = outcrop.find_bursts(table_of(**columns))
    line = line_of(result)
    assert result.findings[0].rows.tolist() == SWARM.tolist()
    assert abs(line["Longitude"]) == pytest.approx(centre[0], abs=0.02)
    assert line["Radius, km"] < 4


@pytest.mark.parametrize("unit", [1e-300, 1, 1e300])
def test_a_plane_has_its_own_units(unit):
    columns = with_a_swarm()
    table = table_of(a=columns["lon"] * unit, b=columns["lat"] * unit, c=columns["time"])
    result = outcrop.find_bursts(table, ["a", "b", "c"])
    line = line_of(result)
    assert is_found(result, SWARM)
    assert [line["Centre x"] / unit, line["Centre y"] / unit] == pytest.approx(RENO, abs=0.01)
    assert 0.01 < line["Radius"] / unit < 0.03


def test_a_swarm_larger_than_any_disc_is_one_burst_and_makes_no_other():
    [burst] = outcrop.find_bursts(table_of(**with_a_swarm(0, 3_000, n=5_000))).findings
    assert len(np.setxor1d(burst.rows, np.arange(3_000))) < 30


def test_a_sorted_file_of_whole_days_has_only_its_burst_with_the_whole_of_its_day():
    columns = with_a_swarm()
    columns = in_order_of_time(columns | {"time": by_day(columns["time"])})
    [burst] = outcrop.find_bursts(table_of(**columns)).findings
    assert len(burst.rows) == 25
    assert burst.effect.value == pytest.approx(1 / np.mean(columns["time"] == dates(10)))
    assert burst.statement.startswith("On 14 Mar 2024 there were 25 rows here")


def test_with_no_burst_the_best_is_only_described():
    places, days = background(np.random.default_rng(0))
    result = outcrop.find_bursts(table_of(lon=places[:, 0], lat=places[:, 1], day=days))
    assert result.summary == "No burst in the 1,000 rows is more than chance."
    assert [own.standing_name for own in result.findings] == ["Described"]


def test_an_outbreak_in_neighbouring_districts_takes_them_whole():
    rng = np.random.default_rng(0)
    x = np.r_[np.repeat([3, 4], 15), rng.integers(20, size=1_200)]
    day = np.r_[np.full(30, 9), rng.integers(30, size=1_200)]
    [burst] = outcrop.find_bursts(table_of(x=x**2, y=0 * x, day=day)).findings
    assert burst.rows.tolist() == np.flatnonzero(np.isin(x, [3, 4]) & (day == 9)).tolist()


def test_a_row_for_every_place_and_day_has_no_burst():
    x, y, day = np.mgrid[:8, :8, :20].reshape(3, -1)
    assert not outcrop.find_bursts(table_of(x=x, y=y, day=day)).findings


def test_time_alone_is_set_against_a_steady_rate():
    rng = np.random.default_rng(0)
    days = np.r_[np.full(40, 50), rng.integers(100, size=500)]
    [burst] = outcrop.find_bursts(table_of(date=dates(days))).findings
    assert burst.headline == "Burst on 23 Apr 2024"
    assert burst.effect.value == pytest.approx(np.count_nonzero(days == 50) / (540 / 100), rel=1e-4)


def test_time_alone_follows_the_working_week():
    rng = np.random.default_rng(0)
    weekdays = 7 * rng.integers(10, size=3_000) + rng.integers(5, size=3_000)
    days = np.r_[26.5 + rng.random(15) / 8, weekdays + rng.uniform(8, 17, 3_000) / 24]
    result = outcrop.find_bursts(table_of(date=dates(days)))
    [saturday] = result.findings
    assert saturday.rows.tolist() == list(range(15))
    assert "allowing for the hour of the day and the day of the week" in result.notices[0]


def test_a_category_is_set_against_the_others():
    rng = np.random.default_rng(0)
    kinds = ["rash"] * 30 + rng.choice(["cough", "fever", "rash"], 900, p=[0.5, 0.4, 0.1]).tolist()
    days = np.r_[np.full(30, 20), np.floor(40 * rng.random(900) ** 0.5)]
    result = outcrop.find_bursts(table_of(symptom=kinds, day=days), ["day", "symptom"])
    [burst] = result.findings
    assert burst.headline == "symptom = rash: burst at day 20"
    assert line_of(result)["Expected"] == pytest.approx(kinds.count("rash") * np.mean(days == 20))


def test_a_source_that_starts_late_is_no_burst_within_sources():
    columns = with_a_swarm()
    is_west = columns["lon"] < -121
    columns["time"][is_west] += np.timedelta64(15, "D")
    table = table_of(**columns, source=np.where(is_west, "west", "east"))
    assert len(confirmed(outcrop.find_bursts(table))) > 1
    result = outcrop.find_bursts(table, within="source")
    assert [own.rows.tolist() for own in result.findings] == [SWARM.tolist()]
    assert line_of(result)["Within"] == "east"


def test_a_column_of_names_comes_before_the_nearest_town():
    names = ["3km N of Elsewhere", *(f"{k}km SE of Oldtown" for k in range(24)), *[None] * 1_000]
    table = table_of(**with_a_swarm(), place=names, owner=["<b>Smith</b>"] * 1_025)
    assert "km SE of Oldtown: burst" in outcrop.find_bursts(table).findings[0].headline
    named = outcrop.find_bursts(table, place_names="owner")
    assert named.findings[0].headline.startswith("<b>Smith</b>: burst")


def test_copies_of_a_record_are_called_so():
    columns = {name: own[np.r_[[500] * 12, 25:1_025]] for name, own in with_a_swarm().items()}
    [caution] = outcrop.find_bursts(table_of(**columns)).findings[0].cautions
    assert caution.startswith("12 of its rows have the same time and place as another")


def test_the_search_says_when_it_stops_early():
    result = outcrop.find_bursts(table_of(**with_a_swarm()), most_bursts=1)
    assert result.notices[-1].startswith("The search stopped at 1 burst.")


@pytest.mark.parametrize(
    ("chosen", "design", "scanned"),
    [
        (None, {}, ["lon", "lat", "time"]),
        (["time", "lat", "lon"], {}, ["lon", "lat", "time"]),
        (["lat", "lon"], {}, ["lon", "lat", "time"]),
        (["lon", "lat", "depth", "time", "kind"], {}, ["lon", "lat", "time"]),
        (["time"], {}, ["time"]),
        (["kind"], {}, ["kind", "time"]),
        (["lon", "lat", "updated"], {}, ["lon", "lat", "updated"]),
        (["u", "v", "depth"], {}, ["u", "v", "depth"]),
        (["lon", "lat", "depth"], {}, ["lon", "lat", "time"]),
        (None, {"place": ("u", "v"), "time": "depth"}, ["u", "v", "depth"]),
    ],
)
def test_the_columns_take_their_roles(chosen, design, scanned):
    columns = with_a_swarm(n=100)
    u, v, depth = np.random.default_rng(0).random((3, 125))
    table = table_of(
        updated=columns["time"][::-1], **columns, u=u, v=v, depth=depth, kind=[*"abcde" * 25]
    )
    table = table.with_design(**design) if design else table
    assert outcrop.find_bursts(table, chosen).provenance.columns == scanned


def test_incomplete_rows_are_counted_and_the_others_keep_their_positions():
    columns = with_a_swarm()
    columns["lat"][[0, 100]] = np.nan
    result = outcrop.find_bursts(table_of(**columns))
    assert result.notices[0] == "Left out 2 of 1,025 rows: 2 with no lat."
    assert result.findings[0].rows.tolist() == list(range(1, 25))


def test_rows_of_a_few_subjects_confirm_nothing():
    table = table_of(**with_a_swarm(), caller=np.arange(1_025) // 25).with_design(subject="caller")
    assert not confirmed(outcrop.find_bursts(table))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda own: {"lon": own["lat"], "lat": own["lon"]}, "seem to be swapped"),
        (lambda own: {"lon": np.r_[-999, own["lon"][1:]]}, "“lon” has 1 impossible value"),
        (lambda own: {"lon": 0 * own["lon"], "lat": 0 * own["lat"] + 5}, "same place, lon 0 and"),
        (lambda own: {"time": dates(0 * own["lon"])}, "same date in “time”, 2024-03-04"),
        (lambda own: {"lon": [f"{x}W" for x in own["lon"]]}, "must be a number, but “lon” holds"),
        (lambda own: {"time": ["soon"] * len(own["lon"])}, "needs the time of each row"),
        (lambda own: {name: values[:19] for name, values in own.items()}, "needs 20 rows"),
    ],
)
def test_a_clear_message(change, words):
    columns = with_a_swarm()
    with pytest.raises(outcrop.OutcropError, match=words):
        outcrop.find_bursts(table_of(**columns | change(columns)))


@pytest.mark.parametrize(
    ("chosen", "words"),
    [(["lat", "time"], "only “lat” is chosen"), (["code", "time"], "No value of “code” has the 5")],
)
def test_a_clear_message_on_the_chosen_columns(chosen, words):
    table = table_of(**with_a_swarm(), code=[f"e{row // 2}" for row in range(1_025)])
    with pytest.raises(outcrop.OutcropError, match=words):
        outcrop.find_bursts(table, chosen)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 1_000),
    n_sites=st.sampled_from([2, 7, 10_000]),
    n_times=st.sampled_from([2, 5, 10_000]),
    chosen=st.sampled_from([["lon", "lat", "day"], ["x", "y", "day"], ["kind", "day"], ["day"]]),
    within=st.sampled_from([None, "source"]),
)
def test_bursts_share_no_row_and_the_model_finds_just_theirs(
    seed, n_sites, n_times, chosen, within
):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(60, 400))
    site, day = rng.integers([n_sites, n_times], size=(n, 2)).T
    for rows in np.array_split(np.arange(n // 3), 3):
        site[rows] = (site[rows[0]] + rng.integers(n_sites // 50 + 1, size=len(rows))) % n_sites
        day[rows] = day[rows[0]] + rng.integers(n_times // 50 + 1, size=len(rows))
    x, y = np.divmod(site, 100)
    kinds = [f"k{own % 6}" for own in site]
    sources = rng.integers(2, size=n)
    table = table_of(lon=x / 10, lat=y / 10, x=x, y=y, day=day, kind=kinds, source=sources)
    result = outcrop.find_bursts(table, chosen, seed=seed, within=within)
    for index, burst in enumerate(result.findings):
        assert np.flatnonzero(result.labels == index).tolist() == burst.rows.tolist()
        assert np.flatnonzero(burst.selector.covers(table)).tolist() == burst.rows.tolist()
        assert burst.effect.value > 1
        assert burst.effect.interval[0] <= burst.effect.value <= burst.effect.interval[1]


def test_peaks_points_to_bursts_only_for_place_and_time():
    table = table_of(**with_a_swarm(n=200))

    def points_to_bursts(*columns):
        return any("Bursts" in own for own in outcrop.find_peaks(table, columns).notices)

    assert points_to_bursts("lon", "lat", "time")
    assert not points_to_bursts("lon", "lat")


def test_the_command(qapp, quakes_path, tmp_path):
    assert main(["run", "bursts", str(quakes_path), "--out", str(tmp_path)]) == 0
    stored = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert stored["findings"][0]["effect"]["name"] == "observed over expected"
    assert "space-time permutation scan" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_figure_by_magnitude_has_a_key_however_many_bursts_there_are(qapp):
    rng = np.random.default_rng(0)
    places, days = background(rng, 1_500)
    for swarm in range(13):
        rows = slice(15 * swarm, 15 * swarm + 15)
        places[rows] = rng.normal([-110 + swarm, 45], 0.01, (15, 2))
        days[rows] = 2 * (5 * swarm % 13) + 0.2 * rng.random(15)
    table = table_of(lon=places[:, 0], lat=places[:, 1], time=dates(days), mag=rng.random(1_500))
    result = outcrop.find_bursts(table)
    [sizes] = [own for own in result.figures if own.key == "sizes"]
    words = Svg(sizes, View(), FULL_PAGE).words
    assert "Burst 12 In no burst" in words
    assert f"The legend has the first 12 of {len(result.findings)} bursts." in words
