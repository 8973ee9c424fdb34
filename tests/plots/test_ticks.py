from outcrop.plots.ticks import ratio_ticks


def test_a_log_scale_writes_a_million_as_it_writes_its_neighbours():
    labels = [label for _, label in ratio_ticks((150_000, 2_500_000), most=6)]
    assert labels == ["200,000", "500,000", "1,000,000", "2,000,000"]
