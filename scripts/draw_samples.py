#!/usr/bin/env python3
"""Remake the small pictures by which the welcome page offers the samples."""

from PIL import Image

import outcrop
from draw_examples import MEASUREMENTS, PENGUINS, QUAKES, Example
from make_studies import VALUES
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.render.export import start_qt_without_a_screen
from outcrop.runtime.bundled import samples
from outcrop.table.vocabulary import Vocabulary

SIZE = (400, 240)
SCALE = 1.04  # the largest at which a whole figure fits
DEATH = {"outcome": "status", "event": 2, "follow_up": "futime"}
EXAMPLES = [
    Example("classes", PENGUINS, figure="Scatter", columns=MEASUREMENTS),
    Example("peaks", QUAKES, figure="Map", columns=["lon", "lat"]),
    Example("classes", "values_survey.sav", figure="Profiles", columns=list(VALUES)),
    Example("compare", "liver_visits.csv", "Survival", ["age"], {"by": "trt", **DEATH}),
    Example("unusual", "soils.csv", figure="Map"),
    Example("clusters", "spleens", figure="Scatter", columns=["FSC-A", "SSC-A"]),
    Example("manifold", "turning_comet", figure="Along"),
]


def main() -> None:
    start_qt_without_a_screen()
    examples = {example.sample: example for example in EXAMPLES}
    for sample in (own for own in samples() if own.is_on_welcome_page):
        example = examples[sample.file]
        [figure] = [own for own in example.run().figures if own.name == example.figure]
        view = View(is_bare=True, vocabulary=Vocabulary(outcrop.read(sample.path).columns))
        image, _ = draw_image(figure, view, LIGHT, SIZE, SCALE)
        sample.picture.parent.mkdir(exist_ok=True)
        image.save(str(sample.picture))
        with Image.open(sample.picture) as drawn:
            reduced = drawn.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=5)
        reduced.save(sample.picture, optimize=True)


if __name__ == "__main__":
    main()
