"""A write that runs out of room says so, and leaves the old file whole."""

import gc
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from outcrop import OutcropError, Table
from outcrop.runtime.progress import Progress
from outcrop.writers.pictures import write_picture
from outcrop.writers.saving import save_table

resource = pytest.importorskip("resource")

NAMES = ["t.csv", "t.xlsx", "t.sav", "t.parquet", "t.png"]


def save(path):
    random = np.random.default_rng(0)
    if path.suffix == ".png":
        write_picture(random.integers(256, size=(80, 80, 3), dtype=np.uint8), path)
    else:
        save_table(Table.from_columns({"x": random.normal(size=2000)}), path, Progress())


@contextmanager
def files_limited_to(n_bytes):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (n_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("room", [0, 100, 10_000])
def test_running_out_of_room(write, tmp_path, name, room):
    path = write("old", name)
    with pytest.raises(OutcropError, match=r"Cannot write .*too large"), files_limited_to(room):
        save(path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_running_out_of_room_as_a_workbook_is_packed(write, tmp_path, monkeypatch):
    """The one row fits its scratch file, and the finished sheet does not."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = write("old", "t.xlsx")
    with pytest.raises(OutcropError, match=r"Cannot write .*temporary"), files_limited_to(400):
        save_table(Table.from_columns({"x": [1]}), path, Progress())
    gc.collect()  # a file left open would warn
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("name", NAMES)
def test_a_full_device(tmp_path, name):
    (tmp_path / name).symlink_to("/dev/full")
    with pytest.raises(OutcropError, match=r"Cannot write .*No space left"):
        save(tmp_path / name)
