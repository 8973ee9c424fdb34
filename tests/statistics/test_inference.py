import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control

from outcrop.statistics.multiple_testing import benjamini_hochberg


@given(st.lists(st.floats(0, 1), min_size=2))
def test_benjamini_hochberg_matches_scipy(p_values):
    assert benjamini_hochberg(np.array(p_values)) == pytest.approx(
        false_discovery_control(p_values)
    )
