"""No analysis makes a discovery in more than 7% of studies whose columns are unrelated."""

import pytest

from outcrop.catalogue import ANALYSES
from tests.trust.layouts import LABELS, LAYOUTS, MEASURES, discoveries, study

N_SEEDS = 200
REQUESTS = {
    "explore": ("explore", None, {}),
    "regions": ("regions", None, {}),
    "regions of two": ("regions", MEASURES[:2], {}),
    "regions of boxes": ("regions", [*MEASURES, *LABELS], {}),
    "peaks": ("peaks", MEASURES, {}),
    "peaks of two": ("peaks", MEASURES[:2], {}),
    "classes": ("classes", None, {}),
    "clusters": ("clusters", None, {}),
    "describe": ("describe", None, {"by": "arm"}),
    "crosstab": ("crosstab", LABELS, {}),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", REQUESTS)
def test_dependent_rows_give_few_false_discoveries(name, layout):
    analysis, columns, settings = REQUESTS[name]
    n_false = sum(
        bool(discoveries(ANALYSES[analysis].run(study(layout, seed), columns, settings, seed)))
        for seed in range(N_SEEDS)
    )
    print(f"{name}, {layout}: {n_false} of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS
