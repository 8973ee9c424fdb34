import pytest


@pytest.fixture(autouse=True)
def _application(qapp):
    """Qt measures text only once it has an application."""
