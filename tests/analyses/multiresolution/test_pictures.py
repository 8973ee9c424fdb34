import re

import numpy as np
import pytest
from PIL import Image
from sklearn.datasets import load_sample_image

import outcrop
from outcrop import OutcropError
from outcrop.cli import main

METHODS = ["best", "halves", "free"]


@pytest.fixture
def saved(tmp_path):
    def save(pixels):
        Image.fromarray(pixels).save(tmp_path / "picture.png")
        return tmp_path / "picture.png"

    return save


def speckles(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "pixels",
    [
        speckles(9, 14, 3),
        speckles(1, 30),
        speckles(30, 1),
        (np.indices((8, 8)).sum(axis=0) % 2 * 255).astype(np.uint8),
        speckles(5, 6).astype(np.uint16) * 251,
    ],
)
def test_full_reconstruction_is_exact(saved, pixels, method):
    table = outcrop.read(saved(pixels))
    applied = outcrop.decompose(table, n_pieces=table.n_rows, method=method).apply(table)
    assert (
        np.column_stack([c.values for c in applied.columns[1:]]).ravel().tolist()
        == pixels.ravel().tolist()
    )


@pytest.mark.parametrize("method", METHODS)
def test_each_piece_takes_its_average_and_the_error_is_as_stated(saved, method):
    pixels = speckles(21, 33, 3)
    result = outcrop.decompose(saved(pixels), n_pieces=20, method=method)
    rows, pieces = pixels.reshape(-1, 3), result.tables["Pieces"]
    means = np.array([rows[finding.rows].mean(axis=0) for finding in result.findings])
    assert np.column_stack([c.values for c in pieces.columns[-3:]]) == pytest.approx(means)
    error = np.sqrt(np.mean((rows - means[result.labels]) ** 2))
    assert f"typical error of {error:.3g} levels" in result.summary


def test_blocks_in_noise_need_few_pieces_and_stripes_are_free(saved):
    blocks = np.where((np.arange(60) < 23)[:, None] ^ (np.arange(50) < 9), 180, 60)
    noisy = np.random.default_rng(0).normal(blocks, 8).astype(np.uint8)
    assert len(outcrop.decompose(saved(noisy)).findings) == 4
    plaid = np.add.outer(np.arange(20) % 2 * 100, np.arange(30) % 3 // 2 * 50).astype(np.uint8)
    assert (
        "4 pieces, in 11 bytes, give the picture exactly"
        in outcrop.decompose(saved(plaid), method="free").summary
    )


@pytest.mark.parametrize("name", ["china.jpg", "flower.jpg"])
def test_the_best_cut_beats_the_quadtree_at_equal_bytes(saved, name):
    grey = np.asarray(Image.fromarray(load_sample_image(name)).convert("L"))[86:342, 193:449]
    errors = outcrop.decompose(saved(grey)).tables["Errors"]
    names = np.array(errors["Hierarchy"].to_list())
    best, quadtree = (
        np.interp(
            np.log([1000, 2000, 4000]),
            np.log(errors["Bytes"].values[own]),
            errors["Error"].values[own],
        )
        for own in (names == "Best cut", names == "Quadtree")
    )
    assert (best < quadtree).all()


def test_the_defaults_beat_the_quadtree_with_as_many_bytes(saved):
    grey = np.asarray(Image.fromarray(load_sample_image("china.jpg")).convert("L"))[86:150, 193:257]
    result = outcrop.decompose(saved(grey))
    own, quadtree = map(
        float, re.findall(r"(?:error of|quadtree's is) (\d+\.?\d*)", result.summary)
    )
    assert own < quadtree


def test_the_command_writes_the_approximation_at_full_size(qapp, saved, tmp_path):
    pixels = speckles(6, 7, 3)
    assert (
        main(
            [
                "run",
                "multiresolution",
                str(saved(pixels)),
                "--out",
                str(tmp_path / "out"),
                "--n-pieces",
                "42",
            ]
        )
        == 0
    )
    assert (np.asarray(Image.open(tmp_path / "out/approximation.png")) == pixels).all()


def test_a_damaged_or_blank_picture_is_explained(saved):
    path = saved(speckles(40, 40))
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(OutcropError, match=r"picture\.png.*damaged"):
        outcrop.decompose(path)
    with pytest.raises(OutcropError, match="all one colour"):
        outcrop.decompose(saved(np.zeros((4, 4), np.uint8)))
