"""Unusual by clicks, from a file of samples to the scores of another."""

import numpy as np
import polars as pl

import outcrop


def test_an_anomalous_sample_is_named_selected_and_compared_with_new_ones(user, write, tmp_path):
    rng = np.random.default_rng(0)
    copper, zinc = rng.lognormal(3, 0.5, (2, 200)).round(1)
    copper[41] = 9_000
    samples = {
        "sample": [f"S-{row}" for row in range(200)],
        "lon": rng.uniform(-110, -90, 200),
        "lat": rng.uniform(32, 45, 200),
        "Cu": [f"{value}" if value > 10 else "<10" for value in copper],
        "Zn": zinc,
    }
    pl.DataFrame(samples).write_csv(tmp_path / "soils.csv")
    user.open(tmp_path / "soils.csv", "Unusual")
    user.run()
    assert user.workspace.shown.findings[0].headline == "S-41: very high Cu"
    user.click_finding(0)
    for tab in ("Map", "Scatter", "Values", "Ranks"):
        user.go_to(tab)
        user.wait()
        assert user.workspace.selected_rows().tolist() == [41]

    user.next_path = write("Cu,Zn\n<10,20\n25,4000\n")
    user.press("Apply to a file…")
    dialog = user.window.table_actions.dialog
    user.settle(dialog)
    user.next_path = tmp_path / "scored.csv"
    user.press("Save…", dialog)
    user.wait()
    assert outcrop.read(user.next_path)["Stands apart"].to_list() == ["no", "yes"]
