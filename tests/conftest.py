import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "quick", derandomize=True, max_examples=60, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")

OUTSIDE_DATA = Path(os.environ.get("OUTCROP_TEST_DATA", Path(__file__).parents[2] / "shared/data"))


@pytest.fixture(autouse=True, scope="session")
def _own_log(tmp_path_factory):
    os.environ["XDG_STATE_HOME"] = os.environ["LOCALAPPDATA"] = str(tmp_path_factory.mktemp("log"))


@pytest.fixture
def outside_data():
    """Files that may not be bundled."""
    if not OUTSIDE_DATA.is_dir():
        pytest.skip("needs data that is not bundled; set OUTCROP_TEST_DATA to its folder")
    return OUTSIDE_DATA


@pytest.fixture
def quakes_path():
    return Path(__file__).parents[1] / "resources/samples/ridgecrest_2019_quakes.csv"


@pytest.fixture
def write(tmp_path):
    def write(contents, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return write
