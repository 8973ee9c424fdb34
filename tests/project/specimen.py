"""A project with a result of every analysis in it."""

from dataclasses import replace

import numpy as np

from outcrop.catalogue import ANALYSES
from outcrop.project import edits
from outcrop.project.annotations import Annotations
from outcrop.project.document import Document
from outcrop.project.entry import Request
from outcrop.project.outline import Item, Outline
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.view_state import ColourSource, Viewing, ViewState
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress

PAIR = ["bill_length_mm", "flipper_length_mm"]
THREE = [*PAIR, "bill_depth_mm"]
REQUESTS = [
    ("regions", PAIR, {"predict": PAIR[1]}),
    ("regions", PAIR, {"by": "species"}),
    ("regions", PAIR[:1], {}),
    ("regions", [*THREE, "species"], {}),
    ("peaks", THREE, {}),
    ("classes", [*THREE, "island", "sex"], {}),
    ("clusters", [*THREE, "island"], {}),
    ("clusters", THREE, {"method": "ward"}),
    ("describe", THREE, {"by": "species"}),
    ("manifold", THREE, {}),
    ("crosstab", ["species", "island"], {}),
    ("multiresolution", PAIR[1:], {}),
    ("explore", None, {}),
    ("multiresolution", THREE, {"method": "free"}),
    ("subgroups", [*THREE, "sex"], {"outcome": "body_mass_g"}),
    ("compare", None, {"by": "species"}),
    ("compare", THREE, {"by": "island", "outcome": "sex", "follow_up": "body_mass_g"}),
    ("bursts", [*PAIR, "body_mass_g"], {}),
]
# An analysis that is not named above is run with the columns and settings that it chooses itself.
REQUESTS += [(name, None, {}) for name in ANALYSES if name not in {own[0] for own in REQUESTS}]


def opened(path):
    return Document.read(Source.of(path), Options(), Progress())


def run(document, analysis, columns=None, settings=None, rows=None):
    return Request(ANALYSES[analysis], columns, settings or {}, 3, rows).run(document, Progress())


def specimen():
    pasted = resource("samples", "penguins.csv").read_text()
    document = Document.read(Source("penguins.csv", pasted=pasted), Options(), Progress())
    document = document.edited(
        [edits.UsePicked.of("exclude", document.table, np.arange(0, 344, 3))], Progress()
    )
    entries = [run(document, *request) for request in REQUESTS]
    entries.append(run(document, "peaks", PAIR, rows=document.rows.narrowed(np.arange(120))))
    classes, plot = entries[5].result, RawPlot("scatter", PAIR)
    project = Project(document.keeping(classes, classes.new_columns), tuple(entries)).plotting(plot)
    annotations = (
        Annotations().naming(0, "<Small> 小", "#123456").rewording("scatter", {"title": "new"})
    )
    key, plot_key = project.key_of(classes), project.key_of(plot)
    viewing = Viewing(1, 0, zoom=((0.2, 0.6), (0, 1)), logs=(PAIR[0],), colours=ColourSource(key))
    return replace(
        project.with_annotations(classes, annotations),
        outline=Outline("A title", (Item("note", None, "A note"), Item("finding", key, 1))),
        view_state=ViewState(key, plot_key, PAIR, {(plot_key, "scatter"): viewing}),
    )
