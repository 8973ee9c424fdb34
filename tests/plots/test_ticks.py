import numpy as np

import outcrop
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.ticks import ratio_ticks


def test_a_log_scale_writes_a_million_as_it_writes_its_neighbours():
    labels = [label for _, label in ratio_ticks((150_000, 2_500_000), most=6)]
    assert labels == ["200,000", "500,000", "1,000,000", "2,000,000"]


def test_longitudes_across_the_date_line_are_labelled_as_the_table_writes_them():
    rng = np.random.default_rng(0)
    longitudes = (rng.normal(185, 8, 300) + 180) % 360 - 180
    table = outcrop.Table.from_columns({"lon": longitudes, "lat": rng.normal(-20, 5, 300)})
    axis = outcrop.find_peaks(table).figures[0].axes[0]
    ticks = Scale.of(axis, (165, 205)).ticks(4)
    assert ticks == [(170, "170"), (180, "−180"), (190, "−170"), (200, "−160")]
