import time

import numpy as np
import polars as pl

from outcrop.analyses.clusters import run as clusters
from outcrop.declaration import long_runs
from outcrop.runtime.pace import Pace


def test_a_long_run_shows_its_estimate_and_offers_a_sample(user, tmp_path, monkeypatch):
    find_clusters = clusters.find_clusters
    now = [0]

    def stuck_unless_sampled(run):
        while not run.parameters.sample_size:
            run.progress.report(0, "Working")
            now[0] = 3
            run.progress.report(1 / 41, "Working")
            time.sleep(0.01)
        return find_clusters(run)

    monkeypatch.setattr(clusters, "find_clusters", stuck_unless_sampled)
    monkeypatch.setattr(long_runs, "Pace", lambda: Pace(lambda: now[0]))
    monkeypatch.setattr(long_runs, "_BETWEEN_LOOKS", 0)
    pl.DataFrame(np.random.default_rng(0).random((2_500, 2))).write_csv(tmp_path / "long.csv")
    user.open(tmp_path / "long.csv", "Clusters")
    user.press("Run")
    panel = user.bench.panel
    user.qtbot.waitUntil(lambda: "about 2 minutes more" in panel.warning.text())

    user.press("Use 1,000 random rows")
    user.wait()

    assert "Left out 1,500 of 2,500 rows" in user.bench.findings.notices.text()
    assert not panel.warning.isVisible()
