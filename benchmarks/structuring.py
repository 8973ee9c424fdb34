"""Crosstab and Multiresolution at full size, each against a library's nearest piece of the work."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import compare
from PIL import Image
from sklearn.cluster import SpectralCoclustering
from sklearn.datasets import load_sample_image
from sklearn.tree import DecisionTreeRegressor

import outcrop


def crosstab(rng: np.random.Generator) -> None:
    kinds = rng.integers(0, 8, (2, 1_000))
    cells = rng.poisson(rng.uniform(3, 9, (8, 8))[np.ix_(*kinds)])
    table = outcrop.Table.from_columns({f"c{j}": counts for j, counts in enumerate(cells.T)})
    compare(
        "A 1,000 × 1,000 crosstab against spectral co-clustering",
        partial(outcrop.analyse_crosstab, table),
        partial(SpectralCoclustering(8, random_state=0).fit, cells),
        n_rounds=3,
    )


def signal(rng: np.random.Generator) -> None:
    values = rng.normal(rng.normal(size=50)[np.sort(rng.integers(0, 50, 1_000_000))])
    tree = DecisionTreeRegressor(max_leaf_nodes=1_024)
    compare(
        "A million values against a regression tree of 1,024 leaves",
        partial(outcrop.decompose, outcrop.Table.from_columns({"y": values})),
        partial(tree.fit, np.arange(len(values))[:, None], values),
        n_rounds=3,
    )


def picture(rng: np.random.Generator, folder: Path) -> None:
    large = np.asarray(Image.fromarray(load_sample_image("china.jpg")).resize((4_000, 3_000)))
    grainy = Image.fromarray(rng.normal(large, 3).clip(0, 255).astype(np.uint8))
    grainy.save(folder / "large.jpg", quality=92)
    compare(
        "A 12-megapixel picture against saving it as PNG",
        partial(outcrop.decompose, folder / "large.jpg"),
        partial(grainy.save, folder / "large.png"),
        n_rounds=3,
    )


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    crosstab(generator)
    signal(generator)
    with tempfile.TemporaryDirectory() as scratch:
        picture(generator, Path(scratch))
