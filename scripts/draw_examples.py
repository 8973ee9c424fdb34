#!/usr/bin/env python3
"""Remake the figures in the analyses' guides. Run it with the environment's Python.

tests/test_docs.py runs the same examples, to check the sentences that the guides quote.
"""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import Page, save_figure, start_qt_without_a_screen
from outcrop.results.result import Result
from outcrop.runtime.bundled import resource

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "pictures" / "examples"


@dataclass(frozen=True)
class Example:
    """An analysis of a bundled sample, and the figure of it that the guide shows."""

    analysis: str
    sample: str
    figure: str
    columns: list[str] | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    height_mm: float = 115

    def run(self) -> Result:
        table = outcrop.read(resource("samples", self.sample))
        return ANALYSES[self.analysis].run(table, self.columns, self.settings)


PENGUINS = "penguins.csv"
QUAKES = "ridgecrest_2019_quakes.csv"
MEASUREMENTS = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
EXAMPLES = [
    Example("explore", PENGUINS, figure="Picture"),
    Example("regions", QUAKES, figure="Scatter", columns=["lon", "lat"]),
    Example("peaks", QUAKES, figure="Map", columns=["lon", "lat"]),
    Example("bursts", QUAKES, figure="Map"),
    Example("unusual", PENGUINS, figure="Scatter", height_mm=100),
    Example("classes", PENGUINS, figure="Scatter", columns=MEASUREMENTS),
    Example("clusters", PENGUINS, figure="Contributions", columns=MEASUREMENTS, height_mm=66),
    Example("compare", PENGUINS, figure="Differences", settings={"by": "species"}, height_mm=95),
    Example("describe", PENGUINS, figure="Columns", settings={"by": "species"}, height_mm=85),
    Example("subgroups", PENGUINS, "Subgroups", settings={"outcome": "body_mass_g"}, height_mm=75),
    Example("manifold", "turning_comet", figure="Along", height_mm=82),
    Example("crosstab", "worries.csv", figure="Changes"),
    Example("multiresolution", QUAKES, figure="Segments", columns=["M"]),
]


def draw(example: Example, path: Path, dpi: int = 130) -> None:
    """Export the example's figure as the window would, in 256 colours to keep the file small."""
    result = example.run()
    [figure] = [figure for figure in result.figures if figure.name == example.figure]
    page = Page(width_mm=170, height_mm=example.height_mm, dpi=dpi, text_points=9)
    save_figure(figure, View(), page, path)
    with Image.open(path) as exported:
        reduced = exported.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=5)
    reduced.save(path, optimize=True)


def main() -> None:
    """Draw the examples of the analyses that are named, or else of all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("analyses", nargs="*", metavar="NAME", help="an analysis; all by default")
    examples = {example.analysis: example for example in EXAMPLES}
    names = parser.parse_args().analyses or list(examples)
    if unknown := [name for name in names if name not in examples]:
        parser.error(f"EXAMPLES has none for {unknown[0]}")
    start_qt_without_a_screen()
    FOLDER.mkdir(exist_ok=True)
    for name in names:
        draw(examples[name], FOLDER / f"{name}.png")


if __name__ == "__main__":
    main()
