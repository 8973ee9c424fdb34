import os
from pathlib import Path

import pytest
from PIL import Image

from tests.gui.jobs.analyst import Analyst


@pytest.fixture
def user_class():
    return Analyst


@pytest.fixture
def analyst(user, request, record_property):
    """The count of actions goes into the report that `--junitxml` writes."""
    yield user
    record_property("actions", user.n_actions)
    record_property("actions for own words", user.n_for_words)
    folder = os.environ.get("OUTCROP_PICTURES")
    if folder and user.picture and request.node.name == "test_on_the_sample":
        path = Path(folder, f"{request.path.stem.split('_')[1]}.png")
        picture = Image.fromqpixmap(user.picture).convert("RGB")
        picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=5).save(path, optimize=True)
