"""Bolton and Hand's artificial data, and places on the globe."""

import numpy as np

from tests.analyses.tables import table_of

AS_PRINTED = {"edges": "wrap", "scaling": "none"}


def art1(seed):
    return table_of(np.random.default_rng(seed).random((2000, 2)))


def art2(seed, centre=(0.3, 0.3)):
    rng = np.random.default_rng(seed)
    return table_of(np.r_[rng.random((2000, 2)), rng.normal(centre, 0.025, (50, 2))])


def finds_the_clump(result, centre=(0.3, 0.3)):
    peaks = result.tables["Peaks"]
    is_near = np.hypot(peaks["x1"].values - centre[0], peaks["x2"].values - centre[1]) < 0.05
    return any(
        near and finding.confirmed for near, finding in zip(is_near, result.findings, strict=True)
    )


def on_the_globe(rng, n, longitudes, latitudes):
    """Evenly by area, with longitudes written from -180 to 180."""
    heights = rng.uniform(*np.sin(np.radians(latitudes)), n)
    return {
        "lon": (rng.uniform(*longitudes, n) + 180) % 360 - 180,
        "lat": np.degrees(np.arcsin(heights)),
    }
