#!/usr/bin/env python3
"""Remake docs/papers.md and its pictures. Run it with the environment's Python.

The clicks on the page are worded from the requests that draw the pictures, so the two agree.
"""

from dataclasses import dataclass
from pathlib import Path

from draw_examples import MEASUREMENTS, PENGUINS, QUAKES, Example, draw
from outcrop import phrases
from outcrop.catalogue import ANALYSES
from outcrop.declaration.parameters import Choice, Switch
from outcrop.plots.render.export import start_qt_without_a_screen
from outcrop.runtime.bundled import samples

PAGE = Path(__file__).resolve().parent.parent / "docs" / "papers.md"
OPENING = """\
# The papers' figures

These are the main figures of the five papers, as Outcrop draws them. Each starts from
**File > Open a sample**, and every setting that is not named has its default. Where a paper's data
cannot be bundled, a generated or a similar table stands in.
"""


@dataclass(frozen=True)
class PaperFigure:
    """A figure of a paper, and the example that draws its like."""

    name: str
    """Of its picture's file."""
    title: str
    example: Example

    @property
    def clicks(self) -> str:
        """The steps in the window that give the figure."""
        example = self.example
        analysis = ANALYSES[example.analysis]
        [sample] = [sample for sample in samples() if sample.file == example.sample]
        steps = [f"Open **{sample.title}**", f"choose **{analysis.task} > {analysis.title}**"]
        if example.columns:
            steps.append(f"tick {phrases.listed([f'`{name}`' for name in example.columns], 9)}")
        for name, value in example.settings.items():
            declared = analysis.parameters.declarations()[name]
            label = f"**{'Advanced > ' if declared.advanced else ''}{declared.label}**"
            shown = declared.options[str(value)] if isinstance(declared, Choice) else value
            is_a_switch = isinstance(declared, Switch)
            steps.append(f"tick {label}" if is_a_switch else f"set {label} to **{shown}**")
        return f"{'; '.join(steps)}; press **Run**; click **{example.figure}**."


NOVELS = ["LenSent", "LenDial", "NChar", "InMon", "Presentat"]
BY_GROUP = {"by": "Group"}
PAPERS = {
    "Chau and Wong (1999), in [Regions](regions.md)": [
        PaperFigure(
            "regions-events",
            "Figures 10 and 11: the significant events along a curve in noise",
            Example("regions", "noisy_curve.csv", "Scatter"),
        ),
        PaperFigure(
            "regions-curve",
            "Figure 12: the regression curve through the events",
            Example("regions", "noisy_curve.csv", "Curve", ["x"], {"predict": "y"}),
        ),
        PaperFigure(
            "regions-groups",
            "Figures 18 and 19: the events of each group",
            Example("regions", "lipids.csv", "Scatter", settings=BY_GROUP),
        ),
        PaperFigure(
            "regions-density",
            "Figures 20 and 21: the density of one group",
            Example("regions", "lipids.csv", "Density: diseased", settings=BY_GROUP),
        ),
        PaperFigure(
            "regions-modes",
            "Figures 22 and 23: the contours and modes of each group",
            Example("regions", "lipids.csv", "Contours", settings=BY_GROUP),
        ),
        PaperFigure(
            "regions-parallel",
            "Figure 26: each group's events on parallel axes",
            Example("regions", PENGUINS, "Parallel axes", MEASUREMENTS, {"by": "species"}),
        ),
    ],
    "Bolton and Hand, in [Peaks](peaks.md)": [
        PaperFigure(
            "peaks-squares",
            "Figure 2: four flat squares, which are plateaus",
            Example("peaks", "four_squares.csv", "Map"),
        ),
        PaperFigure(
            "peaks-every-row",
            "Figure 3: the p-value at every row",
            Example("peaks", "four_squares.csv", "Every row", settings={"every_row": True}),
        ),
        PaperFigure(
            "peaks-clump",
            "Figure 5: a small clump in even noise",
            Example("peaks", "clump.csv", "Map"),
        ),
        PaperFigure(
            "peaks-quakes",
            "Figures 6 and 7: peaks of one size among earthquakes",
            Example("peaks", QUAKES, "Map", ["lon", "lat"], {"n_neighbours": 50}),
        ),
    ],
    "Stutz, Cheeseman and Hanson, in [Classes](classes.md)": [
        PaperFigure(
            "classes-independent",
            "Figure 1: three classes of independent columns",
            Example("classes", "three_classes.csv", "Scatter", settings={"model": "independent"}),
        ),
        PaperFigure(
            "classes-covariant",
            "Figure 2: the same classes, with related columns",
            Example("classes", "three_classes.csv", "Scatter"),
        ),
        PaperFigure(
            "classes-tree",
            "Figure 2: the tree of what the classes share",
            Example("classes", "three_classes.csv", "Tree", height_mm=80),
        ),
    ],
    "Mirkin (1998), in [Clusters](clusters.md), [Crosstab](crosstab.md) and "
    "[Multiresolution](multiresolution.md)": [
        PaperFigure(
            "clusters-divisive",
            "Figure 4: the least-squares hierarchy of eight novels",
            Example("clusters", "masterpieces.csv", "Tree", NOVELS, {"method": "divisive"}),
        ),
        PaperFigure(
            "clusters-conceptual",
            "Figure 5: their conceptual tree",
            Example("clusters", "masterpieces.csv", "Tree", NOVELS, {"method": "conceptual"}),
        ),
        PaperFigure(
            "crosstab-boxes",
            "Figure 7: boxes of worries in the plane of correspondence analysis",
            Example("crosstab", "worries.csv", "Map"),
        ),
        PaperFigure(
            "crosstab-rows",
            "Figure 8: the hierarchy of that table's rows",
            Example("crosstab", "worries.csv", "Row tree", height_mm=90),
        ),
        PaperFigure(
            "crosstab-digits",
            "Figure 9: digits that are confused, merged by chi-square",
            Example("crosstab", "confusion.csv", "Tree", height_mm=90),
        ),
        PaperFigure(
            "multiresolution-hierarchies",
            "Figures 3 and 10: a signal under the best hierarchy and under Haar's",
            Example("multiresolution", QUAKES, "Hierarchies", ["M"]),
        ),
        PaperFigure(
            "multiresolution-blocks",
            "Figure 11 and section 7.2: a table split by rows and by columns",
            Example("multiresolution", "marks.csv", "Heat map", settings={"method": "free"}),
        ),
    ],
    "Girard and Iovleff (2005), in [Manifold](manifold.md)": [
        PaperFigure(
            "manifold-helix",
            "Figure 1: one component follows a helix",
            Example("manifold", "helix.csv", "Curve"),
        ),
        PaperFigure(
            "manifold-surface",
            "Figure 2d: two components follow a surface",
            Example("manifold", "surface.csv", "Surface"),
        ),
        PaperFigure(
            "manifold-residuals",
            "Figure 2e: what is left after the first",
            Example("manifold", "surface.csv", "Residuals 1"),
        ),
        PaperFigure(
            "manifold-dimensions",
            "Figure 4: how much of a set of pictures each number of components holds",
            Example("manifold", "turning_comet", "Dimensions", height_mm=90),
        ),
        PaperFigure(
            "manifold-pictures",
            "Figure 6: pictures made along the first component",
            Example("manifold", "turning_comet", "Along", height_mm=82),
        ),
    ],
}


def page_text() -> str:
    """Return the page, in Markdown."""
    parts = [OPENING]
    for paper, figures in PAPERS.items():
        parts.append(f"## {paper}\n")
        for figure in figures:
            picture = f"![{figure.title}](pictures/papers/{figure.name}.png)"
            parts.append(f"### {figure.title}\n\n{figure.clicks}\n\n{picture}\n")
    return "\n".join(parts)


def main() -> None:
    """Draw every figure, and write the page."""
    start_qt_without_a_screen()
    folder = PAGE.parent / "pictures" / "papers"
    folder.mkdir(exist_ok=True)
    for figures in PAPERS.values():
        for figure in figures:
            draw(figure.example, folder / f"{figure.name}.png", dpi=100)
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
